using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>
/// The coordinator's decisions. From an epoch's reports, in island order, it updates the global best, decides whether to stop, and
/// hands out the next allowances. Reports of an unfinished epoch can be looked at, but never change it.
/// </summary>
internal sealed class Ledger(Problem problem, RunPlan plan)
{
    private readonly long[] _islandEvaluations = new long[plan.Islands];
    private readonly Fitness[] _islandBest = [.. Enumerable.Repeat(Fitness.Failed, plan.Islands)];
    private readonly Dispatch _dispatch = new(problem, plan);
    private readonly List<Evaluated> _best = [];
    private long _epoch;
    private long _evaluations;
    private long _failed;
    private long _lastImprovement;
    private string? _firstFailure;

    // Which starting point is the best point, while one is.
    private int _bestStart = -1;

    /// <summary>The number of the next epoch, from 0.</summary>
    public long Epoch => _epoch;

    public long Evaluations => _evaluations;

    public History History { get; } = new(plan.Islands) { Sense = problem.Sense };

    /// <summary>The first stop rule that holds, apart from the clock.</summary>
    public StopReason? Stop =>
        plan.Target is { } target && BestFitness.IsFeasible && BestFitness.Cost <= problem.Signed(target) ? StopReason.Target
        : _evaluations >= plan.Evaluations ? StopReason.Evaluations
        : _evaluations - _lastImprovement >= plan.Stall ? StopReason.Stall
        : null;

    private Fitness BestFitness => _best is [var best] ? best.Fitness : Fitness.Failed;

    private bool IsOpening => _epoch == 0 && plan.HasOpening;

    public IslandOrder[] Orders() => _dispatch.Orders(_evaluations);

    /// <summary>Closes an epoch. An island that did nothing in it, because the run was cut short, has no report.</summary>
    public void Close(IReadOnlyList<IslandReport?> reports)
    {
        var total = reports.Sum(report => report?.Evaluations ?? 0);
        var milestones = new List<Milestone>();
        var before = BestFitness;
        foreach (var (island, report) in reports.Index())
        {
            if (report is null)
            {
                continue;
            }

            // An improvement is dated as if all islands had moved through the epoch in step.
            milestones.AddRange(report.Improvements.Select(improvement =>
                new Milestone(
                    _evaluations + (long)((Int128)improvement.Offset * total / report.Evaluations),
                    island,
                    _dispatch.TacticOn(island),
                    improvement.Fitness)));
            _islandEvaluations[island] += report.Evaluations;
            _islandBest[island] = report.Best;
            _failed += report.Failed;
            _firstFailure ??= report.FirstFailure;
            if (report.Found is { } found && found.Fitness.Beats(BestFitness))
            {
                _best.Clear();
                _best.Add(found);
                _bestStart = IsOpening ? (int)report.Improvements[^1].Offset - 1 : -1;
            }
        }

        foreach (var milestone in milestones.OrderBy(milestone => milestone.Evaluations))
        {
            History.AddIslandBest(milestone);
            History.AddImprovement(milestone);
        }

        _lastImprovement = IsOpening ? total : BestFitness.Beats(before) ? History.Improvements[^1].Evaluations : _lastImprovement;
        _evaluations += total;
        _epoch++;
        for (var island = 0; island < plan.Islands; island++)
        {
            History.AddIslandBest(new Milestone(_evaluations, island, _islandBest[island]));
        }

        if (Stop is null)
        {
            _dispatch.Review(reports, _evaluations, _best.FirstOrDefault());
        }
    }

    /// <summary>A copy with an unfinished epoch closed: the run as it stands for the user.</summary>
    public Ledger Including(IReadOnlyList<IslandReport?> unfinished)
    {
        var copy = Restore(problem, plan, Archive.Save(Persist));
        copy.Close(unfinished);
        return copy;
    }

    public static Ledger Restore(Problem problem, RunPlan plan, byte[] state)
    {
        var ledger = new Ledger(problem, plan);
        Archive.Restore(state, ledger.Persist);
        return ledger;
    }

    public RunProgress Progress(double seconds) => Progress(new IslandReport?[plan.Islands], seconds);

    public RunProgress Progress(IReadOnlyList<IslandReport?> unfinished, double seconds)
    {
        var bests = _islandBest.Select((known, i) => unfinished[i]?.Best ?? known).ToArray();
        var best = bests.Aggregate(BestFitness, (a, b) => b.Beats(a) ? b : a);
        IslandProgress[] islands =
            [.. bests.Select((own, i) => new IslandProgress(
                _dispatch.AlgorithmOn(i), _islandEvaluations[i] + (unfinished[i]?.Evaluations ?? 0), ScoreOf(own)))];
        var evaluations = islands.Sum(island => island.Evaluations);
        var fraction = Math.Max((double)evaluations / plan.Evaluations ?? 0, seconds / plan.Seconds ?? 0);
        var failed = _failed + unfinished.Sum(report => report?.Failed ?? 0);
        return new RunProgress(evaluations, failed, seconds, Math.Min(1, fraction), ScoreOf(best), islands);
    }

    public RunResult Result(string id, StopReason? stop, double seconds) => new()
    {
        Id = id,
        Problem = problem.Name,
        Algorithm = plan.Algorithm,
        Seed = plan.Seed,
        Islands = plan.Islands,
        Stop = stop,
        Evaluations = _evaluations,
        FailedEvaluations = _failed,
        FirstFailure = _firstFailure,
        FirstException = plan.Exceptions?.First,
        Warnings = problem.Warnings,
        Seconds = seconds,
        Best = _best is [var best] ? Solution.Of(problem, ValuesOf(best), best.Outputs) : null,
    };

    public void Persist(Archive archive)
    {
        archive.Value(ref _epoch);
        archive.Value(ref _evaluations);
        archive.Value(ref _failed);
        archive.Value(ref _lastImprovement);
        archive.Text(ref _firstFailure);
        archive.Values<long>(_islandEvaluations);
        archive.Values<Fitness>(_islandBest);
        archive.Items(_best, Evaluated.Persist);
        History.Persist(archive);
        _dispatch.Persist(archive);
        if (plan.HasOpening)
        {
            archive.Value(ref _bestStart);
        }
    }

    private double[] ValuesOf(Evaluated best) => _bestStart < 0 ? problem.Space.Decode(best.Point) : plan.StartingPoints[_bestStart];

    private Score? ScoreOf(Fitness fitness) => fitness.IsFailed ? null : new Score(problem.Signed(fitness.Cost), fitness.Violation);
}
