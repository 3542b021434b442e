using ClusterEma.Algorithms;
using ClusterEma.Islands;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>
/// The coordinator's decisions. From an epoch's reports, in island order, it updates the tally, decides whether to stop, and hands out
/// the next orders. Reports of an unfinished epoch can be looked at, but never change it.
/// </summary>
internal sealed class RunTracker
{
    private readonly Problem _problem;
    private readonly RunPlan _plan;
    private Schedule _schedule;

    // The run's evaluations when today's search took over from another, or 0.
    private long _origin;

    /// <summary>Begins a run, or with <paramref name="earlier"/> a new search that goes on from what another has found.</summary>
    public RunTracker(Problem problem, RunPlan plan, RunTally? earlier = null)
    {
        (_problem, _plan, Tally) = (problem, plan, earlier ?? RunTally.First(problem, plan));
        _origin = Tally.Evaluations;
        _schedule = new Schedule(problem, plan, _origin);
        Tally.BeginAfresh();
        if (!IsOpening && Tally.SearchStop is null)
        {
            _schedule.Review(new IslandReport?[plan.Islands], Tally);
        }
    }

    public RunTally Tally { get; }

    public long Epoch => Tally.Epoch;

    public long Evaluations => Tally.Evaluations;

    public History History => Tally.History;

    public StopReason? Stop => Tally.Stop;

    private bool IsOpening => Epoch == 0 && _plan.HasOpening;

    public IslandOrder[] Orders() =>
        Tally.IsDraining ? new IslandOrder[_plan.Islands]
        : Tally is { SearchStop: not null, AwaitsRecheck: true } ? FirstIslandOnly(Tally.RecheckOrder())
        : IsOpening ? FirstIslandOnly(new(_plan.StartingPoints.Count))
        : _schedule.Orders(Tally);

    /// <summary>Closes an epoch.</summary>
    public void Close(IReadOnlyList<IslandReport?> reports)
    {
        AddTo(Tally, reports);
        if (Tally is { SearchStop: null, IsDraining: false })
        {
            _schedule.Review(reports, Tally);
        }
    }

    /// <summary>A copy of the tally with an unfinished epoch in it: the run as it stands for the user.</summary>
    public RunTally Including(IReadOnlyList<IslandReport?> unfinished) => AddTo(Tally.Copy(), unfinished);

    public RunProgress Progress(double seconds, IReadOnlyList<IslandReport?>? unfinished = null) =>
        Tally.Progress(seconds, unfinished, AlgorithmOn);

    public SearchName? SearchOn(int island) => _schedule.SearchOn(island);

    public string AlgorithmOn(int island) => _schedule.AlgorithmOn(island);

    public RunResult Result(string id, StopReason? stop, double seconds) => Tally.Result(id, stop, seconds);

    /// <summary>The coordinator's part of a checkpoint, which <see cref="Resumption"/> reads.</summary>
    public byte[] Save(Stamp stamp) => Archive.Save(archive =>
    {
        stamp.Write(archive);
        Persist(archive);
    });

    public void Persist(Archive archive)
    {
        var format = Tally.Persist(archive);
        if (format > 1)
        {
            archive.Value(ref _origin);
            _schedule = archive.IsRestoring && _origin > 0 ? new Schedule(_problem, _plan, _origin) : _schedule;
        }

        _schedule.Persist(archive);
        if (format > 1 && _plan.IsPipelined(_problem))
        {
            Tally.PersistFlights(archive);
        }

        if (format == 1 && _plan.HasOpening)
        {
            Tally.TakeBestStart(archive.Count(0));
        }
    }

    private IslandOrder[] FirstIslandOnly(IslandOrder order) => [order, .. new IslandOrder[_plan.Islands - 1]];

    private RunTally AddTo(RunTally tally, IReadOnlyList<IslandReport?> reports)
    {
        tally.Add(reports, island => _schedule.SearchOn(island)?.Number ?? 0, IsOpening ? _plan.StartingPoints : null);
        return tally;
    }
}
