using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>
/// What a run has spent and found: its counts, best point and history. No search owns any of it, so it outlasts them all.
/// </summary>
internal sealed class RunTally(Problem problem, RunPlan plan)
{
    private long[] _islandEvaluations = new long[plan.Islands];
    private Fitness[] _islandBest = [.. Enumerable.Repeat(Fitness.Failed, plan.Islands)];
    private Evaluated? _best;
    private long _epoch;
    private long _evaluations;
    private long _failed;
    private long _lastImprovement;
    private string? _firstFailure;

    // The best point as the user gave it, where it is such a point: a log scale would not give it back exactly.
    private double[] _givenValues = [];

    /// <summary>The number of the next epoch, from 0.</summary>
    public long Epoch => _epoch;

    public long Evaluations => _evaluations;

    public Evaluated? Best => _best;

    public History History { get; private set; } = new(plan.Islands) { Sense = problem.Sense };

    /// <summary>Warnings for whoever runs it now. They are not saved, so each is said once.</summary>
    public IReadOnlyList<string> Notes { get; set; } = [];

    /// <summary>The first stop rule that holds, apart from the clock.</summary>
    public StopReason? Stop =>
        plan.Target is { } target && BestFitness.IsFeasible && BestFitness.Cost <= problem.Signed(target) ? StopReason.Target
        : _evaluations >= plan.Evaluations ? StopReason.Evaluations
        : _evaluations - _lastImprovement >= plan.Stall ? StopReason.Stall
        : null;

    private Fitness BestFitness => _best?.Fitness ?? Fitness.Failed;

    public long EvaluationsOn(int island) => _islandEvaluations[island];

    public RunTally Copy()
    {
        var copy = (RunTally)MemberwiseClone();
        (copy._islandEvaluations, copy._islandBest, copy.History) = ([.. _islandEvaluations], [.. _islandBest], History.Copy());
        return copy;
    }

    /// <summary>Adds an epoch. An island that did nothing in it, because the run was cut short, has no report.</summary>
    /// <param name="reports">The islands' reports, in their order.</param>
    /// <param name="searchOn">The number of the search that an island was assigned, or 0.</param>
    /// <param name="given">The user's own points, where the epoch evaluated those.</param>
    public void Add(IReadOnlyList<IslandReport?> reports, Func<int, int> searchOn, IReadOnlyList<double[]>? given = null)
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
            milestones.AddRange(report.Improvements.Select(improvement => new Milestone(
                _evaluations
                    + (long)((Int128)improvement.Offset * total / report.Evaluations), island, searchOn(island), improvement.Fitness)));
            _islandEvaluations[island] += report.Evaluations;
            _islandBest[island] = _islandBest[island].Beats(report.Best) ? _islandBest[island] : report.Best;
            _failed += report.Failed;
            _firstFailure ??= report.FirstFailure;
            if (report.Found is { } found && found.Fitness.Beats(BestFitness))
            {
                (_best, _givenValues) = (found, given?[(int)report.Improvements[^1].Offset - 1] ?? []);
            }
        }

        foreach (var milestone in milestones.OrderBy(milestone => milestone.Evaluations))
        {
            History.AddIslandBest(milestone);
            History.AddImprovement(milestone);
        }

        _evaluations += total;
        _lastImprovement =
            given is not null ? _evaluations : BestFitness.Beats(before) ? History.Improvements[^1].Evaluations : _lastImprovement;
        _epoch++;
        for (var island = 0; island < plan.Islands; island++)
        {
            History.AddIslandBest(new Milestone(_evaluations, island, _islandBest[island]));
        }
    }

    /// <summary>Gives a search that begins here the whole of the stall rule's patience.</summary>
    public void BeginAfresh() => _lastImprovement = _evaluations;

    public RunProgress Progress(double seconds, IReadOnlyList<IslandReport?>? unfinished = null, Func<int, string>? algorithmOn = null)
    {
        unfinished ??= new IslandReport?[plan.Islands];
        var bests = _islandBest.Select((known, i) => unfinished[i]?.Best ?? known).ToArray();
        var best = bests.Aggregate(BestFitness, (a, b) => b.Beats(a) ? b : a);
        IslandProgress[] islands =
            [.. bests.Select((own, i) => new IslandProgress(
                algorithmOn?.Invoke(i)
                    ?? plan.AlgorithmOf(i).Name, _islandEvaluations[i] + (unfinished[i]?.Evaluations ?? 0), ScoreOf(own)))];
        var evaluations = islands.Sum(island => island.Evaluations);
        var failed = _failed + unfinished.Sum(report => report?.Failed ?? 0);
        return new RunProgress(evaluations, failed, seconds, plan.FractionSpent(evaluations, seconds), ScoreOf(best), islands);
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
        Warnings = Notes.Count == 0 ? problem.Warnings : [.. problem.Warnings, .. Notes],
        Seconds = seconds,
        Best = _best is null ? null
            : Solution.Of(problem, _givenValues is [] ? problem.Space.Decode(_best.Point) : _givenValues, _best.Outputs),
    };

    /// <summary>
    /// Returns the format. Format 1 keeps the number of the best starting point elsewhere: see <see cref="TakeBestStart"/>.
    /// </summary>
    public int Persist(Archive archive)
    {
        var format = archive.Format();
        archive.Value(ref _epoch);
        archive.Value(ref _evaluations);
        archive.Value(ref _failed);
        archive.Value(ref _lastImprovement);
        archive.Text(ref _firstFailure);
        archive.Values<long>(_islandEvaluations);
        archive.Values<Fitness>(_islandBest);
        archive.Optional(ref _best, Evaluated.Persist);
        History.Persist(archive);
        if (format > 1)
        {
            archive.Array(ref _givenValues);
        }

        return format;
    }

    /// <summary>Takes which starting point is the best point, or -1.</summary>
    public void TakeBestStart(int index) => _givenValues = index < 0 ? [] : plan.StartingPoints[index];

    private Score? ScoreOf(Fitness fitness) => fitness.IsFailed ? null : new Score(problem.Signed(fitness.Cost), fitness.Violation);
}
