using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>Starts an algorithm afresh, with what is left of the budget, whenever it has finished.</summary>
/// <param name="setup">The setup for all starts together.</param>
/// <param name="create">Makes the algorithm for a setup and the number of restarts so far.</param>
internal sealed class Restarting(AlgorithmSetup setup, Func<AlgorithmSetup, int, Algorithm> create) : Algorithm(setup)
{
    private readonly AlgorithmSetup _setup = setup;
    private Algorithm? _current;
    private int _restarts;
    private long _startedAt;

    public override Points Asked => Current.Asked;

    /// <summary>After a restart it has no opinion, since the new start may lead to a worse optimum. The run keeps the last.</summary>
    public override Evaluated? Recommended => _restarts == 0 ? _current?.Recommended : null;

    private Algorithm Current => _current ??= create(
        _setup with
        {
            Seed = Generator.Derive(_setup.Seed, (ulong)_restarts),
            Horizon = new Horizon(Length),
            Start = _restarts == 0 ? _setup.Start : null,
        },
        _restarts);

    // Without a budget each start may be as long as all before it.
    private long Length =>
        _setup.Horizon.Repeats ? Math.Max(_setup.Horizon.Evaluations, _startedAt) : _setup.Horizon.Evaluations - _startedAt;

    /// <summary>A restart is meant to find another local optimum, and migrants would lead it back to the known one.</summary>
    public override void Welcome(Evaluated migrant)
    {
        if (_restarts == 0)
        {
            Current.Welcome(migrant);
        }
    }

    public override void ShareBudget(long spentBeside)
    {
        base.ShareBudget(spentBeside);
        Current.ShareBudget(spentBeside);
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _restarts);
        archive.Value(ref _startedAt);
        _current = archive.IsRestoring ? null : _current;
        Current.Persist(archive);
    }

    protected override void Propose()
    {
        if (Current.IsFinished || (_setup.Horizon.Repeats && Spent - _startedAt >= Length))
        {
            (_current, _restarts, _startedAt) = (null, _restarts + 1, Spent);
        }

        Current.ShareBudget(SpentBeside);
        Current.Ask();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness) => Current.Tell(fitness, Answers);
}
