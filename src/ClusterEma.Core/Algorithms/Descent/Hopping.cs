using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Elites;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// Basin hopping (Wales and Doye 1997) among elites, which are where its own descents ended, and its migrants. Each descent begins at the
/// most promising of a batch of points, made by a kind of <see cref="Restart"/> that has lately led to better optima. This is also how a
/// descent tries the neighbours of a value on a grid.
/// </summary>
internal sealed class Hopping : Algorithm
{
    // A batch of starts costs as much as a few steps of a descent.
    private const int StartsPerVariable = 6;

    // While nothing is feasible, the elites show little.
    private const double FreshWhileInfeasible = 0.4;

    private readonly Sqp _descent;
    private readonly ElitePool _elites;
    private readonly Recombination _recombination;
    private readonly OperatorSelector _selector;
    private readonly Rows _starts;

    // The best point of the descent under way.
    private readonly Rows _reached;
    private readonly bool _once;
    private Restart _kind;
    private long _descentStart;
    private long _descentEnd;
    private bool _isStarted;
    private bool _isChoosing;

    /// <param name="setup">Its start is where the first descent begins, if it has one.</param>
    /// <param name="once">Whether it finishes after that descent.</param>
    public Hopping(AlgorithmSetup setup, bool once)
        : base(setup)
    {
        (_descent, _reached, _once, _elites) = (new Sqp(setup), new Rows(Box, 1), once, new ElitePool(Box, ElitePool.UsualSize));
        _starts = new Rows(Box, once ? 1 : Math.Max(setup.WideBatch, Lanes.Padded(StartsPerVariable * Box.Dimension)));
        _recombination = new Recombination(Box, _elites, Random);
        _selector = new OperatorSelector(Recombination.Kinds, memory: 100.0 * DescentLength, exploration: 0.5);
        if (setup.Start is { } start)
        {
            _elites.Offer(start.Point, start.Fitness);
        }
    }

    public override Points Asked => _isChoosing ? _starts.First(_starts.Size) : _descent.Asked;

    public override bool IsFinished => _once && _isStarted && _descent.IsFinished;

    // A slow descent is cut off here, to leave budget for others.
    private long DescentLength => (40L + (3 * Box.Dimension)) * (Box.Dimension + 8);

    private Fitness Best => _elites.Count > 0 ? _elites.FitnessAt(0) : Fitness.Failed;

    public override void Welcome(Evaluated migrant)
    {
        if (!_once)
        {
            _elites.Offer(migrant.Point, migrant.Fitness);
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _kind);
        archive.Value(ref _descentStart);
        archive.Value(ref _descentEnd);
        archive.Value(ref _isStarted);
        archive.Value(ref _isChoosing);
        _starts.Persist(archive, _isChoosing ? _starts.Size : 0);
        _reached.Persist(archive);
        _elites.Persist(archive);
        _selector.Persist(archive);
        _descent.Persist(archive);
    }

    protected override void Propose()
    {
        if (_descent.IsFinished || (!_once && Spent >= _descentEnd))
        {
            EndDescent();
            BeginDescent();
        }

        if (!_isChoosing)
        {
            _descent.Ask();
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_isChoosing)
        {
            _descent.StartAt(_starts[MostPromising(fitness)], rival: Best.IsFeasible ? Best.Cost : double.PositiveInfinity);
            _isChoosing = false;
            return;
        }

        _reached.KeepBest(Asked, fitness);
        _descent.Tell(fitness, Answers);
    }

    private void EndDescent()
    {
        var (end, length) = (_reached.Fitness[0], (int)Math.Min(Spent - _descentStart, int.MaxValue));
        _selector.Age(length);
        _selector.Add((int)_kind, _descentStart > 0 && end.Beats(Best) && !end.IsCloseTo(Best, 1e-6) ? 1 : 0, length);
        _elites.Offer(_reached[0], end);
        _reached.Fitness[0] = Fitness.Failed;
    }

    private void BeginDescent()
    {
        // The first descent, which refines the best elite, may take three times as long.
        (_descentStart, _descentEnd) = (Spent, Spent + ((_isStarted ? 1 : 3) * DescentLength));
        (_isChoosing, _isStarted) = (_isStarted && _elites.Count > 0, true);
        if (_isChoosing)
        {
            var parent = _elites.Draw(Random);
            _kind = !Best.IsFeasible && Random.Uniform() < FreshWhileInfeasible ? Restart.Fresh : (Restart)_selector.Choose(Random);
            for (var start = 0; start < _starts.Size; start++)
            {
                _recombination.Make(_kind, parent, _starts[start]);
            }

            return;
        }

        _kind = Restart.Fresh;
        _starts.Scatter(0, Random);
        _descent.StartAt(_elites.Count > 0 ? _elites[0] : _starts[0], rival: double.PositiveInfinity);
    }

    // A start beside an elite looks best, and would only lead back to it.
    private int MostPromising(ReadOnlySpan<Fitness> fitness)
    {
        var (best, least) = (0, double.PositiveInfinity);
        for (var start = 0; start < fitness.Length; start++)
        {
            var merit = _descent.MeritOf(fitness[start], Answers, start);
            (best, least) = merit < least && !_elites.HasNear(_starts[start]) ? (start, merit) : (best, least);
        }

        return best;
    }
}
