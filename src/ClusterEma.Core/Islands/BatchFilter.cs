using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// Answers those points of a batch that are not worth a call: they break a constraint that is checked first, or their values are known.
/// The others make up a smaller batch.
/// </summary>
internal sealed class BatchFilter(Problem problem, Precheck? precheck, IReadOnlyList<Evaluated> known)
{
    /// <summary>
    /// After so many points without a call an island ends its epoch, so that its search can be replaced or the run stopped.
    /// </summary>
    public const int MostInARow = 5000;

    private const int LongOutside = 1000;

    // By the user's values, so that all points of a grid's cell are one.
    private readonly Dictionary<double[], Evaluated> _known = known
        .DistinctBy(point => problem.Space.Decode(point.Point), PointComparer.Instance)
        .ToDictionary(point => problem.Space.Decode(point.Point), PointComparer.Instance);

    private readonly List<int> _places = [];
    private Points _points;
    private Outputs _outputs;
    private int _next;
    private int _inARow;
    private NearMiss? _nearestMiss;

    public int InARow => _inARow;

    public NearMiss? NearestMiss => _nearestMiss;

    /// <summary>Whether it has been given the batch that is under way.</summary>
    public bool HasBatch { get; set; }

    /// <summary>The points that still need a call.</summary>
    public Points Waiting => _points.Slice(_next, _places.Count - _next);

    public Outputs WaitingOutputs => _outputs.From(_next);

    public void BeginEpoch() => (_inARow, _nearestMiss) = (0, null);

    /// <summary>Helps an algorithm that has long been outside the constraints, by moving a new batch's first point inside.</summary>
    public void Steer(in Points batch)
    {
        if (_inARow >= LongOutside && precheck is not null && batch[0].ToArray() is var point && precheck.MoveInside(point))
        {
            point.CopyTo(batch.Writable(0));
        }
    }

    /// <summary>Takes a batch whose first <paramref name="answered"/> points are done, and fills in the answers that are free.</summary>
    public void Take(in Points batch, int answered, in Outputs outputs, Span<Fitness> fitness)
    {
        _places.Clear();
        for (var i = answered; i < batch.Count; i++)
        {
            if (FreeAnswer(batch[i], outputs.From(i)) is { } free)
            {
                fitness[i] = free;
            }
            else
            {
                _places.Add(i);
            }
        }

        (_points, _outputs, _next, HasBatch) = (batch.Pick(_places), new Outputs(_places.Count, problem.Layout), 0, true);
    }

    /// <summary>
    /// Passes the free answers from <paramref name="place"/> on, and returns the place of the next point that needs a call.
    /// </summary>
    public int SkipFree(int place, int batchSize)
    {
        var next = _next < _places.Count ? _places[_next] : batchSize;
        _inARow += next - place;
        return next;
    }

    /// <summary>Copies the result of the first waiting point to its place in the whole batch.</summary>
    public void Deliver(in Outputs outputs)
    {
        _outputs.MoveTo(_next, outputs, _places[_next]);
        (_next, _inARow) = (_next + 1, 0);
    }

    /// <summary>Answers a single point in the first row of the outputs, or returns null where it needs a call.</summary>
    public Fitness? Answer(ReadOnlySpan<double> point, in Outputs outputs)
    {
        var free = FreeAnswer(point, outputs);
        _inARow = free is null ? 0 : _inARow + 1;
        return free;
    }

    /// <summary>Gives the search a few more tries, after a result that may have changed its mind.</summary>
    public void Relent() => _inARow = Math.Min(_inARow, MostInARow - LongOutside);

    public void Persist(Archive archive)
    {
        archive.Value(ref _inARow);
        archive.Optional(ref _nearestMiss, NearMiss.Persist);
    }

    private Fitness? FreeAnswer(ReadOnlySpan<double> point, in Outputs outputs)
    {
        if (_known.Count > 0 && _known.TryGetValue(problem.Space.Decode(point), out var answer))
        {
            answer.Outputs.CopyTo(outputs.Row(0));
            return answer.Fitness;
        }

        if (precheck?.Reject(point) is not { } rejected)
        {
            return null;
        }

        outputs.Row(0).Fill(double.NaN);
        outputs.Sizes(0).Fill(1);
        precheck.Numbers.CopyTo(outputs.Constraints(0));
        NoteMiss(rejected.Violation);
        return rejected;
    }

    private void NoteMiss(double violation)
    {
        if (_nearestMiss is null || violation < _nearestMiss.Violation)
        {
            var (name, excess) = precheck!.Worst();
            _nearestMiss = new(violation, FormattableString.Invariant($"'{name}' by {excess:G6}"));
        }
    }
}
