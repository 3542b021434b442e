using System.Runtime.CompilerServices;
using ClusterEma.Algorithms;
using ClusterEma.Analysis;
using ClusterEma.Fronts;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Islands;

/// <summary>
/// Evaluates some leading points of a batch, perhaps none yet, and returns how many. It is called again with the rest, and may work
/// on that rest in the meantime.
/// </summary>
internal delegate int BatchRunner(in Points points, in Outputs outputs);

/// <summary>Makes an island's algorithm.</summary>
/// <param name="start">The best point that is known, if any.</param>
/// <param name="origin">The run's evaluations when this search took over from another, or 0.</param>
/// <param name="copy">Above 0 for one of its <see cref="Copies"/>, which gets another seed.</param>
internal delegate Algorithm AlgorithmFactory(Evaluated? start, long origin, int copy = 0);

/// <summary>What an island needs to know of its run. <paramref name="TargetCost"/> is −∞ where there is no target.</summary>
internal sealed record IslandSetup(int Migrants, double TargetCost, ulong NoiseSeed)
{
    /// <summary>Hears of each exception in an evaluation, with the number of epochs that this instance has begun.</summary>
    public Action<long, Exception>? OnException { get; init; }

    /// <summary>Null where every point needs a call.</summary>
    public BatchFilter? Filter { get; init; }

    /// <summary>Points whose values the user knows already.</summary>
    public IReadOnlyList<Evaluated> Known { get; init; } = [];

    /// <summary>Null where the island takes one batch at a time.</summary>
    public Window? Window { get; init; }

    /// <summary>For a trade-off: it collects the best points of each epoch.</summary>
    public Front? Front { get; init; }
}

/// <summary>
/// One island's epoch: (state, immigrants, allowance) → (state, emigrants, report). An allowance may end inside a batch, whose rest
/// then opens the next epoch, so neither the length of epochs nor how the work is cut into steps changes what the algorithm sees.
/// </summary>
internal sealed partial class Island(Problem problem, AlgorithmFactory createAlgorithm, IslandSetup setup, Opening? opening = null)
{
    private const int HistoryBits = 6;

    // Once a search has converged every point ties, so after so many evaluations only one in a few is compared.
    private const int AllCompared = 10_000;
    private const int OneComparedIn = 17;

    private readonly Elite _elite = Elite.Of(Math.Max(1, setup.Migrants), setup.Known);
    private readonly Front? _front = setup.Front;
    private readonly List<Evaluated> _arrivals = [];
    private readonly List<Improvement> _improvements = [];
    private Opening? _opening = opening;
    private Algorithm _algorithm = opening is { IsOver: false } ? opening : createAlgorithm(opening?.Best, 0);
    private Sampler? _sampler;
    private Outputs _outputs = new(0, problem.Layout);
    private Fitness[] _fitness = [];
    private int _asked;
    private int _answered;
    private long _evaluations;
    private long _epochStart;
    private long _epochEnd;
    private long _failed;
    private long _epochsBegun;
    private string? _firstFailure;
    private long _origin;
    private bool _hasAnswered;
    private Tie? _tie;
    private EarlierFits _earlierFits = EarlierFits.None;

    // Set in an epoch that evaluates the run's answer again.
    private Repeats? _repeats;

    // This island's evaluations when its algorithm began.
    private long _begunAt = opening?.Count ?? 0;

    public bool IsEpochOver => Asked == _epochEnd && !(_drains && InFlight > 0);

    private Algorithm Asker => _sampler ?? _algorithm;

    private bool HasReachedTarget => _elite.Best.IsFeasible && _elite.Best.Cost <= setup.TargetCost;

    private bool HasOnlyFailed => _evaluations > _begunAt && problem.IsCostly && _elite.Best.IsFailed;

    /// <summary>Immigrants come in the order of their source islands.</summary>
    public void BeginEpoch(IslandOrder order, IEnumerable<Evaluated> immigrants)
    {
        var (allowance, assignment) = order;
        (_epochStart, _epochEnd, _failed, _firstFailure, _tie) = (_evaluations, Asked + allowance, 0, null, null);
        _earlierFits = EarlierFits.None;
        _improvements.Clear();
        _epochsBegun++;
        setup.Filter?.BeginEpoch();
        _front?.Clear();

        // They meet the algorithm when its batch is complete. If epochs are shorter than that, the latest to arrive do.
        _arrivals.Clear();
        _arrivals.AddRange(immigrants);
        _arrivals.ForEach(migrant => _elite.Offer(migrant.Point, migrant.Outputs, migrant.Fitness));
        if (_opening?.BeginEpoch(_arrivals) == true)
        {
            _algorithm = createAlgorithm(_opening.Best, _origin);
            _arrivals.Clear();
        }

        _repeats = assignment is Recheck recheck ? new Repeats(problem, recheck, (int)allowance) : null;
        if (assignment is not (null or Recheck))
        {
            (_asked, _answered) = assignment.StartsAfresh ? (0, 0) : (_asked, _answered);
            _algorithm.Follow(assignment);
        }

        BeginPipeline(order);
    }

    /// <summary>See <see cref="Algorithm.Release"/>.</summary>
    public void Release() => _algorithm.Release();

    /// <summary>Takes one step of the epoch: a batch, or as much of it as the runner does at once.</summary>
    public void Advance(BatchRunner runner)
    {
        if (_repeats is not null)
        {
            AdvanceRepeats(runner, _repeats);
            return;
        }

        if (Window is { } window)
        {
            AdvanceWindow();
            window.Offer(runner);
            return;
        }

        if (setup.Filter is { } filter && _algorithm != _opening)
        {
            AdvanceFiltered(runner, filter);
            return;
        }

        if (_asked == 0)
        {
            Ask();
        }

        var points = Allowed(Asker.Asked.Slice(_answered, _asked - _answered));
        var done = runner(points, _outputs.From(_answered));
        Record(points, done);
        EndStep(isWhole: done == points.Count);
    }

    public IslandReport Report() => new(
        _evaluations - _epochStart,
        _failed,
        _elite.Best,
        [.. _improvements],
        _improvements.Count > 0 ? _elite.Top(1)[0] : null,
        _firstFailure)
    {
        Assignment = _algorithm.Report(),
        SkippedInARow = setup.Filter?.InARow ?? 0,
        NearestMiss = setup.Filter?.NearestMiss,
        Tie = _tie,
        EarlierFits = _earlierFits,
        Front = _front?.ToArray() ?? [],
        Rechecked = _repeats?.Rows ?? [],
        RecheckedOutputs = _repeats?.Named,
        HasNoticedNoise = _algorithm.HasNoticedNoise,
        Recommended = _algorithm.Recommended,
        Flight = new(Asked - _epochStart - _inFlightAtStart, InFlight, setup.Window?.OldestSerial ?? _evaluations),
    };

    public KeptPoints Kept => new([.. _opening is { IsOver: false } ? _opening.Waiting : _elite.Top(int.MaxValue)], _evaluations);

    /// <summary>Its best points, or some of its epoch's front. Of several best, the last gives way to the algorithm's choice.</summary>
    public Evaluated[] Emigrants() => _opening is { IsOver: false } ? _opening.Waiting
        : _front is { Count: > 0 } ? _front.Sample(setup.Migrants)
        : setup.Migrants > 1 && _algorithm.Emigrant is { } own && !own.Fitness.Beats(_elite.Threshold) && own.Fitness != _elite.Best
            ? [.. _elite.Top(setup.Migrants - 1), own]
            : _elite.Top(setup.Migrants);

    private void AdvanceRepeats(BatchRunner runner, Repeats repeats)
    {
        var outputs = repeats.WaitingOutputs;
        var done = runner(Allowed(repeats.Waiting), outputs);
        for (var i = 0; i < done; i++)
        {
            if (problem.Judge(outputs.Row(i)).IsFailed)
            {
                CountFailure(outputs, i);
            }
        }

        _evaluations += done;
        repeats.Pass(done);
    }

    // It goes on until the runner has been offered a point, so that a caller who only looks at the points sees the next ones.
    private void AdvanceFiltered(BatchRunner runner, BatchFilter filter)
    {
        for (var isOffered = false; !isOffered && !IsEpochOver;)
        {
            if (_asked == 0)
            {
                Ask();
                filter.Steer(Asker.Asked);
                filter.HasBatch = false;
            }

            if (!filter.HasBatch)
            {
                filter.Take(Asker.Asked, _answered, _outputs, _fitness);
            }

            _answered = filter.SkipFree(_answered, _asked);
            var points = Allowed(filter.Waiting);
            var done = (isOffered = points.Count > 0) ? runner(points, filter.WaitingOutputs) : 0;
            for (var i = 0; i < done; i++)
            {
                filter.Deliver(_outputs);
                Record(points.Slice(i, 1), 1);
                _answered = filter.SkipFree(_answered, _asked);
            }

            EndStep(isWhole: isOffered && done == points.Count);
            _epochEnd = _asked == 0 && filter.InARow >= BatchFilter.MostInARow ? _evaluations : _epochEnd;
        }
    }

    // As many of the points as the epoch has room for.
    private Points Allowed(in Points points) =>
        points.Slice(0, (int)Math.Min(points.Count, _epochEnd - _evaluations)) with { NoiseSeed = setup.NoiseSeed, Serial = _evaluations };

    private void EndStep(bool isWhole)
    {
        if (isWhole && HasReachedTarget)
        {
            _epochEnd = _evaluations;
        }

        if (_answered == _asked)
        {
            var knewOfNoise = Asker.HasNoticedNoise;
            Asker.Tell(_fitness.AsSpan(0, _asked), _outputs);
            (_asked, _answered) = (0, 0);

            // The run must hear of noise at once, to keep calls back from its budget.
            _epochEnd = Asker.IsFinished || (!knewOfNoise && Asker.HasNoticedNoise) ? _evaluations : _epochEnd;
        }
    }

    private void Ask()
    {
        var hasLearned = _evaluations > _begunAt;
        if (HasOnlyFailed)
        {
            _sampler ??= NewSampler();
        }
        else if (_sampler is not null)
        {
            _sampler = null;
            _arrivals.Add(_elite.Top(1)[0]);
        }

        if (hasLearned && _opening?.TakeWaiting() is [_, ..] waiting)
        {
            Array.ForEach(waiting, _algorithm.Welcome);
        }

        if (hasLearned && _arrivals.Count > 0)
        {
            _arrivals.ForEach(_algorithm.Welcome);
            _arrivals.Clear();
        }

        _asked = Asker.Ask().Count;
        Reserve(_asked);
    }

    private Sampler NewSampler() => new(problem.Space.Box, Generator.Derive(~setup.NoiseSeed, (ulong)_evaluations));

    private void Reserve(int points)
    {
        if (_fitness.Length < points)
        {
            (_fitness, _outputs) = (new Fitness[points], new Outputs(points, problem.Layout));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(in Points points, int count)
    {
        for (var i = 0; i < count; i++, _answered++)
        {
            _fitness[_answered] = Record(points, i, _outputs, _answered);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Fitness Record(in Points points, int i, in Outputs outputs, int place)
    {
        _evaluations++;
        var row = outputs.Row(place);
        var fitness = problem.Judge(row);
        if ((_evaluations < AllCompared || _evaluations % OneComparedIn == 0) && !points.AreValues && Tie.AreLevel(fitness, _elite.Best)
            && (_tie is null || !Tie.AreLevel(fitness, _tie.Fitness)))
        {
            _tie = Tie.Between(problem.Space.Box, _elite.BestPoint, points[i], fitness) ?? _tie;
        }

        if (_front is not null && fitness.IsFeasible)
        {
            _front.Offer(InBox(points, i), row, outputs.Named(place));
        }

        if (fitness.Beats(_elite.Threshold))
        {
            Admit(InBox(points, i), row, fitness, outputs.Kept(place));
        }
        else if (fitness.IsFailed)
        {
            RecordFailure(outputs, place);
        }

        return fitness;
    }

    private ReadOnlySpan<double> InBox(in Points points, int i) => points.AreValues ? problem.Space.Encode([.. points[i]]) : points[i];

    private void RecordFailure(in Outputs outputs, int place)
    {
        var error = CountFailure(outputs, place);

        // Without an error the program has answered, and a formula over its outputs had no value.
        _hasAnswered |= error is null or NoValueException;
        if (problem.RunsCode && _elite.Best.IsFailed)
        {
            var cause = error?.Message ?? problem.DescribeFailure(outputs.Row(place));
            FailureWatch.Check(problem, _evaluations, _hasAnswered, cause, (error as ProgramException)?.Details);
        }
    }

    private Exception? CountFailure(in Outputs outputs, int point)
    {
        _failed++;
        var error = outputs.TakeError(point);
        _firstFailure ??= error?.Message ?? problem.DescribeFailure(outputs.Row(point));
        if (error is not null)
        {
            setup.OnException?.Invoke(_epochsBegun, error);
        }

        return error;
    }

    private void Admit(ReadOnlySpan<double> point, ReadOnlySpan<double> row, Fitness fitness, OutputValues? named)
    {
        if (fitness.Beats(_elite.Best))
        {
            if (_improvements.Count > 0 && Thinning.SameBucket(_epochStart + _improvements[^1].Offset, _evaluations, HistoryBits))
            {
                _improvements.RemoveAt(_improvements.Count - 1);
            }

            _improvements.Add(new Improvement(_evaluations - _epochStart, fitness));
            if (problem.IsFit && _elite.Best.IsFeasible)
            {
                _earlierFits = _earlierFits.After(problem, _elite.BestPoint, _elite.Best, point, fitness);
            }
        }

        _elite.Offer(point, row, fitness, named);
    }
}
