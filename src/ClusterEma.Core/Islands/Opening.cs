using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// What an island does in place of searching in epoch 0 of a run with starting points. The first island has <paramref name="points"/>
/// to evaluate, and the best of them are its emigrants to all others. They wait here until the algorithm can welcome them.
/// </summary>
internal sealed class Opening(SearchSpace space, IReadOnlyList<double[]> points, int most)
    : Algorithm(new AlgorithmSetup(space.Box, Settings.None, 0, default))
{
    public const int MostWelcomed = 100;

    private Elite _waiting = new(most);
    private Evaluated? _best;
    private double[] _values = [];
    private int _epochsBegun;

    public int Count => points.Count;

    public bool IsOver => _epochsBegun > 1;

    /// <summary>The best starting point, once the opening is over; null where all failed.</summary>
    public Evaluated? Best => _best;

    public Evaluated[] Waiting => _waiting.Top(most);

    public override Points Asked =>
        new(_values, space.ValueCount, space.ValueCount, new([.. Enumerable.Range(0, Count)])) { AreValues = true };

    /// <summary>How many points may wait. Those of a trade-off have no order in which some could be left out.</summary>
    public static int RoomFor(Problem problem) => problem.IsTradeOff ? 10_000 : MostWelcomed;

    /// <summary>One that is over, and whose <paramref name="known"/> points wait for the algorithm.</summary>
    public static Opening After(Problem problem, List<Evaluated> known)
    {
        var opening = new Opening(problem.Space, [], RoomFor(problem)) { _epochsBegun = 1 };
        opening.BeginEpoch(known);
        return opening;
    }

    /// <summary>Returns whether the search begins with this epoch.</summary>
    public bool BeginEpoch(List<Evaluated> immigrants)
    {
        if (IsOver || ++_epochsBegun == 1)
        {
            return false;
        }

        immigrants.ForEach(Welcome);
        _best = _waiting.Top(1).FirstOrDefault();
        return true;
    }

    public override void Welcome(Evaluated migrant) => _waiting.Offer(migrant.Point, migrant.Outputs, migrant.Fitness);

    /// <summary>Gives up the points that wait for the algorithm.</summary>
    public Evaluated[] TakeWaiting()
    {
        if (_waiting.Best.IsFailed)
        {
            return [];
        }

        (var waiting, _waiting) = (Waiting, new(most));
        return waiting;
    }

    public override void Persist(Archive archive)
    {
        archive.Value(ref _epochsBegun);
        archive.Optional(ref _best, Evaluated.Persist);
        _waiting.Persist(archive);
        if (archive.IsRestoring && !IsOver)
        {
            Propose();
        }
    }

    protected override void Propose() => _values = [.. points.SelectMany(point => point)];

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        for (var i = 0; i < fitness.Length; i++)
        {
            _waiting.Offer(space.Encode(points[i]), Answers.Row(i), fitness[i]);
        }

        _values = [];
    }
}
