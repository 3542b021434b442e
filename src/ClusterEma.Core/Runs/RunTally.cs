using ClusterEma.Algorithms;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>
/// What a run has spent and found: its counts, best point and history. No search owns any of it, so it outlasts them all.
/// </summary>
internal sealed class RunTally(Problem problem, RunPlan plan)
{
    // After so many points in a row that were not worth a call, the search is given up.
    private const int MostSkipped = 100_000;

    private long[] _islandEvaluations = new long[plan.Islands];
    private Fitness[] _islandBest = [.. Enumerable.Repeat(Fitness.Failed, plan.Islands)];
    private Flight[] _flights = new Flight[plan.Islands];
    private Evaluated? _best;
    private long _epoch;
    private long _evaluations;
    private long _inFlight;
    private long _failed;
    private long _lastImprovement;
    private string? _firstFailure;

    // The best point as the user gave it, where it is such a point: a log scale would not give it back exactly.
    private double[] _givenValues = [];
    private long _skipped;
    private NearMiss? _nearestMiss;
    private Tie? _tie;

    private bool _hasNoticedNoise;

    // Under noise, the point that a search has last held most likely to be the best.
    private Evaluated? _recommended;

    // Set from the first call that has evaluated the answer again. The best point is then what those calls gave.
    private Confirmation? _confirmation;
    private double? _standardError;

    /// <summary>The number of the next epoch, from 0.</summary>
    public long Epoch => _epoch;

    public long Evaluations => _evaluations;

    /// <summary>The evaluations, and the points that are in flight.</summary>
    public long Asked => _evaluations + _inFlight;

    /// <summary>Whether the search asks for no more points, and only takes the results of those in flight.</summary>
    public bool IsDraining => _inFlight > 0 && (SearchStop is not null || Asked >= plan.SearchBudget(problem, IsNoisy));

    public Evaluated? Best => _best;

    /// <summary>Whether the user has said so, or a search has found it.</summary>
    public bool IsNoisy => problem.IsNoisy || _hasNoticedNoise;

    public History History { get; private set; } = new(plan.Islands) { Sense = problem.Sense };

    /// <summary>Warnings for whoever runs it now. They are not saved, so each is said once.</summary>
    public IReadOnlyList<string> Notes { get; set; } = [];

    /// <summary>Ends the search, so that only the answer's fresh evaluations are left. It is not saved.</summary>
    public bool IsOutOfTime { get; set; }

    /// <summary>Why the run is over, apart from the clock; null while it is not.</summary>
    public StopReason? Stop => AwaitsRecheck || _inFlight > 0 ? null : SearchStop;

    /// <summary>The first stop rule that holds, apart from the clock.</summary>
    public StopReason? SearchStop =>
        _confirmation is not null ? _confirmation.After
        : IsOutOfTime ? StopReason.Time
        : plan.Target is { } target && BestFitness.IsFeasible && BestFitness.Cost <= problem.Signed(target) ? StopReason.Target
        : _evaluations >= (_best is null ? plan.Evaluations : plan.SearchBudget(problem, IsNoisy)) ? StopReason.Evaluations
        : _skipped >= MostSkipped ? (_evaluations == 0 && _best is null ? StopReason.Infeasible : StopReason.Stall)
        : _evaluations - _lastImprovement >= plan.Stall ? StopReason.Stall
        : null;

    /// <summary>Whether the best point has yet to be evaluated again, once the search has ended.</summary>
    public bool AwaitsRecheck => _confirmation is null ? _best is not null && RecheckCalls > 0 : !_confirmation.IsComplete;

    private double[] BestValues => _givenValues is [] ? problem.Space.Decode(_best!.Point) : _givenValues;

    private Fitness BestFitness => _best?.Fitness ?? Fitness.Failed;

    // A search that has spent its budget has left exactly what was kept back, or less where it noticed noise too late.
    private int RecheckCalls => (int)Math.Min(
        plan.Evaluations - _evaluations ?? long.MaxValue,
        plan.RecheckCalls(problem, IsNoisy, SearchStop == StopReason.Evaluations ? plan.Evaluations!.Value : _evaluations));

    /// <summary>The tally of a run that has only the user's known points so far.</summary>
    public static RunTally First(Problem problem, RunPlan plan)
    {
        var tally = new RunTally(problem, plan);
        foreach (var (known, row) in plan.KnownIn(problem).Zip(plan.Known).Where(known => known.First.Fitness.Beats(tally.BestFitness)))
        {
            (tally._best, tally._givenValues) = (known, row[..problem.Space.ValueCount]);
        }

        // Charts count evaluations from 1.
        tally.History.AddImprovement(new Milestone(1, 0, SearchName.Known.Number, tally.BestFitness));
        return tally;
    }

    /// <summary>The tally of a run of which only the result and the history are left.</summary>
    public static RunTally Of(Problem problem, RunPlan plan, RunResult result, History history)
    {
        var tally = new RunTally(problem, plan)
        {
            History = history.Copy(),
            _epoch = 2,
            _evaluations = result.Evaluations,
            _islandEvaluations = [.. Enumerable.Range(0, plan.Islands).Select(island => plan.Share(result.Evaluations, island))],
            _failed = result.FailedEvaluations,
            _firstFailure = result.FirstFailure,
            _standardError = result.Best?.StandardError,
            _hasNoticedNoise = RecheckVerdict.WasNoisy(problem, result),
        };
        if (result.Best is { } best)
        {
            var row = best.RowIn(problem);
            (tally._best, tally._givenValues) = (new(problem.Space.Encode(best.ToArray()), row, problem.Judge(row)), best.ToArray());
        }

        return tally;
    }

    public long EvaluationsOn(int island) => _islandEvaluations[island];

    /// <summary>The lowest serial of the points that an island has yet to take.</summary>
    public long FirstSerialOn(int island) => _flights[island].Count > 0 ? _flights[island].FirstSerial : _islandEvaluations[island];

    /// <summary>The first island's order once the search has ended, where the run <see cref="AwaitsRecheck"/>.</summary>
    public IslandOrder RecheckOrder()
    {
        var (_, values, _, calls, rows) = _confirmation ?? NewConfirmation();
        return new(calls - rows.Length, new Recheck(values, rows.Length));
    }

    public RunTally Copy()
    {
        var copy = (RunTally)MemberwiseClone();
        (copy._islandEvaluations, copy._islandBest, copy.History) = ([.. _islandEvaluations], [.. _islandBest], History.Copy());
        copy._flights = [.. _flights];
        return copy;
    }

    /// <summary>Adds an epoch. An island that did nothing in it, because the run was cut short, has no report.</summary>
    /// <param name="reports">The islands' reports, in their order.</param>
    /// <param name="searchOn">The number of the search that an island was assigned, or 0.</param>
    /// <param name="given">The user's own points, where the epoch evaluated those.</param>
    public void Add(IReadOnlyList<IslandReport?> reports, Func<int, int> searchOn, IReadOnlyList<double[]>? given = null)
    {
        if (reports[0] is { Rechecked.Length: > 0 } first)
        {
            TakeRecheck(first);
            return;
        }

        var total = reports.Sum(report => report?.Evaluations ?? 0);
        _skipped = total > 0 ? 0 : _skipped + reports.Sum(report => (long)(report?.SkippedInARow ?? 0));
        _nearestMiss =
            reports.Select(report => report?.NearestMiss).Prepend(total > 0 ? null : _nearestMiss).MinBy(miss => miss?.Violation);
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
            (_inFlight, _flights[island]) = (_inFlight - _flights[island].Count + report.Flight.Count, report.Flight);
            _failed += report.Failed;
            _firstFailure ??= report.FirstFailure;
            _tie = report.Tie is { } tie && (_tie is null || tie.Fitness.Beats(_tie.Fitness)) ? tie : _tie;
            _hasNoticedNoise |= report.HasNoticedNoise;
            if (report.Found is { } found && found.Fitness.Beats(BestFitness))
            {
                (_best, _givenValues, _standardError) = (found, given?[(int)report.Improvements[^1].Offset - 1] ?? [], null);
            }
        }

        foreach (var milestone in milestones.OrderBy(milestone => milestone.Evaluations))
        {
            History.AddIslandBest(milestone);
            History.AddImprovement(milestone);
        }

        // An idle island only repeats what it said before.
        _recommended = reports.Select(report => report is { Evaluations: > 0 } ? report.Recommended : null).FirstOrDefault(MayBeAnswer)
            ?? _recommended;
        _evaluations += total;
        _lastImprovement =
            given is not null ? _evaluations : BestFitness.Beats(before) ? ImprovedAt(total) : _lastImprovement;
        _epoch++;
        for (var island = 0; island < plan.Islands; island++)
        {
            History.AddIslandBest(new Milestone(_evaluations, island, _islandBest[island]));
        }
    }

    /// <summary>Adds an evaluation that is in the run's record, and in no epoch that was closed.</summary>
    public void AddRecorded(double[] values, double[] row)
    {
        var fitness = problem.Judge(row);
        _islandEvaluations[0]++;
        (_evaluations, _failed) = (_evaluations + 1, _failed + (fitness.IsFailed ? 1 : 0));
        if (fitness.Beats(BestFitness))
        {
            (_best, _givenValues, _standardError) = (new(problem.Space.Encode(values), row, fitness), values, null);
            History.AddImprovement(new Milestone(_evaluations, 0, fitness));
        }
    }

    /// <summary>Forgets why an earlier search ended, and gives the one that begins here the whole of the stall rule's patience.</summary>
    public void BeginAfresh()
    {
        (_lastImprovement, _skipped, _confirmation) = (_evaluations, 0, IsOutOfTime ? _confirmation : null);
        (_inFlight, _flights) = (0, new Flight[plan.Islands]);
    }

    public RunProgress Progress(double seconds, IReadOnlyList<IslandReport?>? unfinished = null, Func<int, string>? algorithmOn = null)
    {
        unfinished ??= new IslandReport?[plan.Islands];
        var bests = _islandBest.Select((known, i) => unfinished[i]?.Best ?? known).ToArray();
        var best = (_confirmation is null ? bests : []).Aggregate(BestFitness, (a, b) => b.Beats(a) ? b : a);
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
        Parallel = plan.InFlight(problem),
        IsAsync = plan.IsAsync,
        Stop = stop,
        Evaluations = _evaluations,
        FailedEvaluations = _failed,
        FirstFailure = _firstFailure,
        FirstException = plan.Exceptions?.First,
        Warnings = problem.Warnings.Concat(Notes).Concat(WarningsAt(stop)).ToArray(),
        Seconds = seconds,
        Best = _best is null ? null : Solution.Of(problem, BestValues, _best.Outputs, _standardError),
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
            archive.Value(ref _skipped);
            archive.Optional(ref _nearestMiss, NearMiss.Persist);
            archive.Optional(ref _tie, Tie.Persist);
            archive.Value(ref _hasNoticedNoise);
            archive.Optional(ref _recommended, Evaluated.Persist);
            archive.Optional(ref _confirmation, Confirmation.Persist);
            var error = _standardError ?? -1;
            archive.Value(ref error);
            _standardError = error < 0 ? null : error;
        }

        return format;
    }

    /// <summary>The points in flight belong to the search, so they are saved with it.</summary>
    public void PersistFlights(Archive archive)
    {
        archive.Values<Flight>(_flights);
        _inFlight = _flights.Sum(flight => flight.Count);
    }

    /// <summary>Takes which starting point is the best point, or -1.</summary>
    public void TakeBestStart(int index) => _givenValues = index < 0 ? [] : plan.StartingPoints[index];

    // After a lucky value has been replaced, a new best may be no new point of the history.
    private long ImprovedAt(long epochLength) => Math.Max(History.Improvements[^1].Evaluations, _evaluations - epochLength);

    private bool MayBeAnswer(Evaluated? point) =>
        point is { Fitness: { IsFailed: false, IsRejected: false } fitness } && fitness.Violation <= BestFitness.Violation;

    private Confirmation NewConfirmation() => IsNoisy && MayBeAnswer(_recommended)
        ? new(_recommended!, problem.Space.Decode(_recommended!.Point), SearchStop!.Value, RecheckCalls, [])
        : new(_best!, BestValues, SearchStop!.Value, RecheckCalls, []);

    private void TakeRecheck(IslandReport report)
    {
        _confirmation ??= NewConfirmation();
        _confirmation = _confirmation with { Rows = [.. _confirmation.Rows, .. report.Rechecked] };
        if (_confirmation.Mean(problem) is { } mean)
        {
            (_best, _givenValues) = (new(_confirmation.Point.Point, mean, problem.Judge(mean)), _confirmation.Values);
            _standardError = _confirmation.StandardError(problem);
        }

        _islandEvaluations[0] += report.Evaluations;
        (_evaluations, _failed) = (_evaluations + report.Evaluations, _failed + report.Failed);
        _firstFailure ??= report.FirstFailure;
        _epoch++;
    }

    private IEnumerable<string> WarningsAt(StopReason? stop)
    {
        var isUnconfirmed = _confirmation is null && _standardError is null && _best is not null
            && (IsNoisy ? stop is not null : stop is StopReason.Time or StopReason.Cancelled && AwaitsRecheck);
        var isAnswer = stop is not (null or StopReason.Cancelled or StopReason.Target) && BestFitness.IsFeasible;
        string?[] warnings =
        [
            _skipped < MostSkipped ? null
                : _nearestMiss is null ? $"The search ended early: its last {_skipped:N0} points were all known already."
                : $"The search ended early: none of its last {_skipped:N0} points was worth a call. One of the closest broke "
                    + $"{_nearestMiss.Text}." + (_evaluations == 0 ? " No point may satisfy the constraints within the bounds." : ""),
            _hasNoticedNoise && !problem.IsNoisy && !problem.AddsNoise ? RecheckVerdict.Noticed(problem) : null,
            isUnconfirmed ? RecheckVerdict.Skipped : null,
            .. _confirmation is null ? [] : RecheckVerdict.Of(problem, plan, _confirmation, IsNoisy),
            isAnswer ? AnswerWarnings.Bounds(problem, BestValues) : null,
            isAnswer && !IsNoisy ? AnswerWarnings.Plateau(problem, BestFitness, _tie) : null,
        ];
        return warnings.OfType<string>();
    }

    private Score? ScoreOf(Fitness fitness) => fitness.IsFailed ? null : new Score(problem.Signed(fitness.Cost), fitness.Violation);
}
