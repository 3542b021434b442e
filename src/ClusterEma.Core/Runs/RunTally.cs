using ClusterEma.Algorithms;
using ClusterEma.Analysis;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>
/// What a run has spent and found: its counts, best point and history. No search owns any of it, so it outlasts them all.
/// </summary>
internal sealed partial class RunTally(Problem problem, RunPlan plan)
{
    // After so many points in a row that were not worth a call, the search is given up.
    private const int MostSkipped = 100_000;

    // A trade-off's history gets its front whenever the evaluations have grown by this factor.
    private const double FrontsApart = 1.5;

    private long[] _islandEvaluations = new long[plan.Islands];
    private Fitness[] _islandBest = [.. Enumerable.Repeat(Fitness.Failed, plan.Islands)];
    private Flight[] _flights = new Flight[plan.Islands];
    private History _history = History.For(problem, plan.Islands);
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

    /// <summary>That of a trade-off is a copy, which ends with today's front.</summary>
    public History History
    {
        get
        {
            if (Front is not { IsEmpty: false })
            {
                return _history;
            }

            var history = _history.Copy();
            history.AddFront(new(_evaluations, Front.Costs));
            return history;
        }
    }

    /// <summary>Null unless the problem is a trade-off. <see cref="Best"/> is then the best in its first objective.</summary>
    public FrontTally? Front { get; private set; } = problem.IsTradeOff ? new(problem, plan.FrontSizeOf(problem)) : null;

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

    private double[] BestValues => _givenValues is [] ? problem.Space.Decode(_best!.Point) : _givenValues;

    private Fitness BestFitness => _best?.Fitness ?? Fitness.Failed;

    /// <summary>The tally of a run that has only the user's known points so far.</summary>
    public static RunTally First(Problem problem, RunPlan plan)
    {
        var tally = new RunTally(problem, plan);
        foreach (var (known, row) in plan.KnownIn(problem).Zip(plan.Known))
        {
            tally.TakeGiven(known, row[..problem.Space.ValueCount]);
        }

        // Charts count evaluations from 1.
        tally.Note(new Milestone(1, 0, SearchName.Known.Number, tally.BestFitness));
        return tally;
    }

    /// <summary>The tally of a run of which only the result and the history are left.</summary>
    public static RunTally Of(Problem problem, RunPlan plan, RunResult result, History history)
    {
        var tally = new RunTally(problem, plan)
        {
            _history = history.Copy(),
            _epoch = 2,
            _evaluations = result.Evaluations,
            _islandEvaluations = [.. Enumerable.Range(0, plan.Islands).Select(island => plan.Share(result.Evaluations, island))],
            _failed = result.FailedEvaluations,
            _firstFailure = result.FirstFailure,
            _standardError = result.Best?.StandardError,
            _hasNoticedNoise = RecheckVerdict.WasNoisy(problem, result),
        };
        foreach (var point in result.Points)
        {
            tally.TakeGiven(problem.Known(point.ToArray(), point.RowIn(problem)) with { Named = point.NamedIn(problem) }, point.ToArray());
        }

        return tally;
    }

    public long EvaluationsOn(int island) => _islandEvaluations[island];

    /// <summary>The lowest serial of the points that an island has yet to take.</summary>
    public long FirstSerialOn(int island) => _flights[island].Count > 0 ? _flights[island].FirstSerial : _islandEvaluations[island];

    public RunTally Copy()
    {
        var copy = (RunTally)MemberwiseClone();
        (copy._islandEvaluations, copy._islandBest, copy._history) = ([.. _islandEvaluations], [.. _islandBest], _history.Copy());
        (copy._flights, copy._probed, copy.Front) = ([.. _flights], [.. _probed], Front?.Copy());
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
            Array.ForEach(report.Front, point => Front!.Add(point));

            // A fit keeps the optimum that it found first, the one near the user's start, unless another is better beyond rounding.
            if (report.Found is { } found && found.Fitness.Beats(BestFitness) && !EarlierFits.IsMirrorImage(problem, found, _best))
            {
                _earlierFits = !problem.IsFit ? _earlierFits : _earlierFits
                    .After(problem, _best?.Point, BestFitness, found.Point, found.Fitness)
                    .And(problem, report.EarlierFits, found.Fitness.Cost);
                (_best, _givenValues, _standardError) = (found, given?[(int)report.Improvements[^1].Offset - 1] ?? [], null);
            }
        }

        foreach (var milestone in milestones.OrderBy(milestone => milestone.Evaluations))
        {
            _history.AddIslandBest(milestone);
            Note(milestone);
        }

        // An idle island only repeats what it said before.
        _recommended = reports.Select(report => report is { Evaluations: > 0 } ? report.Recommended : null).FirstOrDefault(MayBeAnswer)
            ?? _recommended;
        _evaluations += total;
        _lastImprovement = Front is { IsEmpty: false } ? CloseFront(given)
            : given is not null ? _evaluations
            : BestFitness.Beats(before) ? ImprovedAt(total)
            : _lastImprovement;
        _epoch++;
        for (var island = 0; island < plan.Islands; island++)
        {
            _history.AddIslandBest(new Milestone(_evaluations, island, _islandBest[island]));
        }
    }

    /// <summary>Adds an evaluation that is in the run's record, and in no epoch that was closed.</summary>
    public void AddRecorded(double[] values, double[] row, OutputValues? named)
    {
        var fitness = problem.Judge(row);
        _islandEvaluations[0]++;
        (_evaluations, _failed) = (_evaluations + 1, _failed + (fitness.IsFailed ? 1 : 0));
        if (TakeGiven(problem.Known(values, row) with { Named = named }, values))
        {
            _standardError = null;
            Note(new Milestone(_evaluations, 0, fitness));
        }
    }

    /// <summary>Forgets why an earlier search ended, and gives the one that begins here the whole of the stall rule's patience.</summary>
    public void BeginAfresh()
    {
        (_lastImprovement, _skipped, _confirmation) = (_evaluations, 0, IsOutOfTime ? _confirmation : null);
        (_inFlight, _flights, _probed) = (0, new Flight[plan.Islands], IsOutOfTime ? _probed : []);
    }

    public RunProgress Progress(double seconds, IReadOnlyList<IslandReport?>? unfinished = null, Func<int, string>? algorithmOn = null)
    {
        unfinished ??= new IslandReport?[plan.Islands];
        var bests = _islandBest.Select((known, i) => unfinished[i]?.Best ?? known).ToArray();
        var best = (_confirmation is null ? bests : []).Aggregate(BestFitness, (a, b) => b.Beats(a) ? b : a);
        IslandProgress[] islands =
            [.. bests.Select((own, i) => new IslandProgress(
                algorithmOn?.Invoke(i)
                    ?? plan.AlgorithmOf(i).Name, _islandEvaluations[i] + (unfinished[i]?.Evaluations ?? 0),
                Front is null ? ScoreOf(own) : null))];
        var evaluations = islands.Sum(island => island.Evaluations);
        var failed = _failed + unfinished.Sum(report => report?.Failed ?? 0);
        best = Front is { IsEmpty: false } ? Front.Balanced.Fitness : best;
        return new RunProgress(evaluations, failed, seconds, plan.FractionSpent(evaluations, seconds), ScoreOf(best), islands)
        {
            FrontScore = ScoreOfFront(),
        };
    }

    public RunResult Result(string id, StopReason? stop, double seconds) => WithAnswer(new()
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
        Goals = problem.Goals,
    });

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
        _history.Persist(archive);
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

        if (problem.IsFit)
        {
            archive.Arrays(_probed);
            _earlierFits = _earlierFits.Persist(archive);
        }

        if (Front is not null)
        {
            Front.Persist(archive);
            _history.PersistFronts(archive);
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

    // Returns whether it is the new best.
    private bool TakeGiven(Evaluated point, double[] values)
    {
        Front?.Remember(values);
        Front?.Add(point);
        var isBest = point.Fitness.Beats(BestFitness);
        (_best, _givenValues) = isBest ? (point, values) : (_best, _givenValues);
        return isBest;
    }

    // Of a trade-off only the way to a feasible point is noted like this.
    private void Note(Milestone milestone)
    {
        if (Front is null || !milestone.Fitness.IsFeasible)
        {
            _history.AddImprovement(Front is null ? milestone : milestone with { Fitness = milestone.Fitness with { Cost = 0 } });
        }
    }

    // Returns when the front last improved.
    private long CloseFront(IReadOnlyList<double[]>? given)
    {
        given?.ToList().ForEach(Front!.Remember);
        if (_history.Fronts is not [.., var last] || _evaluations >= FrontsApart * last.Evaluations)
        {
            _history.AddFront(new(_evaluations, Front!.Costs));
        }

        return plan.Stall is null || Front!.HasImproved() ? _evaluations : _lastImprovement;
    }

    private FrontScore? ScoreOfFront() => Front is { IsEmpty: false }
        ? FrontScore.Of(Front.Costs, _history.Fronts!.FindLast(front => 2 * front.Evaluations <= _evaluations))
        : null;

    // After a lucky value has been replaced, a new best may be no new point of the history.
    private long ImprovedAt(long epochLength) => Math.Max(_history.Improvements[^1].Evaluations, _evaluations - epochLength);

    private bool MayBeAnswer(Evaluated? point) =>
        point is { Fitness: { IsFailed: false, IsRejected: false } fitness } && fitness.Violation <= BestFitness.Violation;

    private Score? ScoreOf(Fitness fitness) => fitness.IsFailed ? null : new Score(problem.Signed(fitness.Cost), fitness.Violation);
}
