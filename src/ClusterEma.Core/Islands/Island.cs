using System.Runtime.CompilerServices;
using ClusterEma.Algorithms;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// Evaluates some leading points of a batch, perhaps none yet, and returns how many. It is called again with the rest, and may work
/// on that rest in the meantime.
/// </summary>
internal delegate int BatchRunner(in Points points, in Outputs outputs);

/// <summary>Makes an island's algorithm.</summary>
/// <param name="start">The best point that is known, if any.</param>
/// <param name="origin">The run's evaluations when this search took over from another, or 0.</param>
internal delegate Algorithm AlgorithmFactory(Evaluated? start, long origin);

/// <summary>What an island needs to know of its run. <paramref name="TargetCost"/> is −∞ where there is no target.</summary>
internal sealed record IslandSetup(int Migrants, double TargetCost, ulong NoiseSeed)
{
    /// <summary>Hears of each exception in an evaluation, with the number of epochs that this instance has begun.</summary>
    public Action<long, Exception>? OnException { get; init; }

    /// <summary>Null where every point needs a call.</summary>
    public BatchFilter? Filter { get; init; }

    /// <summary>Points whose values the user knows already.</summary>
    public IReadOnlyList<Evaluated> Known { get; init; } = [];
}

/// <summary>
/// One island's epoch: (state, immigrants, allowance) → (state, emigrants, report). An allowance may end inside a batch, whose rest
/// then opens the next epoch, so neither the length of epochs nor how the work is cut into steps changes what the algorithm sees.
/// </summary>
internal sealed class Island(Problem problem, AlgorithmFactory createAlgorithm, IslandSetup setup, Opening? opening = null)
{
    private const int HistoryBits = 6;

    // Once a search has converged every point ties, so after so many evaluations only one in a few is compared.
    private const int AllCompared = 10_000;
    private const int OneComparedIn = 17;

    private readonly Elite _elite = Elite.Of(Math.Max(1, setup.Migrants), setup.Known);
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

    // Set in an epoch that evaluates the run's answer again.
    private Repeats? _repeats;

    // This island's evaluations when its algorithm began.
    private long _begunAt = opening?.Count ?? 0;

    public bool IsEpochOver => _evaluations == _epochEnd;

    private Algorithm Asker => _sampler ?? _algorithm;

    /// <summary>Immigrants come in the order of their source islands.</summary>
    public void BeginEpoch(long allowance, IEnumerable<Evaluated> immigrants, Assignment? assignment = null)
    {
        (_epochStart, _epochEnd, _failed, _firstFailure, _tie) = (_evaluations, _evaluations + allowance, 0, null, null);
        _improvements.Clear();
        _epochsBegun++;
        setup.Filter?.BeginEpoch();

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
        Rechecked = _repeats?.Rows ?? [],
        HasNoticedNoise = _algorithm.HasNoticedNoise,
        Recommended = _algorithm.Recommended,
    };

    public KeptPoints Kept => new([.. _opening is { IsOver: false } ? _opening.Waiting : _elite.Top(int.MaxValue)], _evaluations);

    public Evaluated[] Emigrants() => _opening is { IsOver: false } ? _opening.Waiting : _elite.Top(setup.Migrants);

    /// <summary>The state of an island whose search has yet to begin, from points that another search found.</summary>
    public static byte[] StateToBeginFrom(KeptPoints kept, long origin) => Archive.Save(archive =>
    {
        archive.Format();
        PersistHead(archive, kept, origin, kept.Evaluations, hasSearch: false);
    });

    /// <summary>Between epochs only. The elite holds the migrants in flight.</summary>
    public void Persist(Archive archive) => Persist(archive, archive.Format());

    /// <summary>Between any two steps, also inside an epoch.</summary>
    public void PersistWithEpoch(Archive archive)
    {
        var (epochEnd, format) = (_epochEnd, archive.Format());
        Persist(archive, format);
        archive.Value(ref epochEnd);
        _epochEnd = epochEnd;
        archive.Value(ref _epochStart);
        archive.Value(ref _failed);
        archive.Text(ref _firstFailure);
        archive.List(_improvements);
        archive.Items(_arrivals, Evaluated.Persist);
        _algorithm.PersistAssignment(archive);
        setup.Filter?.Persist(archive);
        if (format > 1)
        {
            archive.Optional(ref _repeats, (each, saved) => Repeats.Persist(each, saved, problem));
            archive.Optional(ref _tie, Tie.Persist);
        }
    }

    private static (KeptPoints Kept, long Origin, long BegunAt, bool HasSearch) PersistHead(
        Archive archive, KeptPoints? kept, long origin, long begunAt, bool hasSearch)
    {
        kept = KeptPoints.Persist(archive, kept);
        archive.Value(ref origin);
        archive.Value(ref begunAt);
        archive.Value(ref hasSearch);
        return (kept, origin, begunAt, hasSearch);
    }

    private void Persist(Archive archive, int format)
    {
        if (format > 1 && !PersistLasting(archive))
        {
            return;
        }

        _opening?.Persist(archive);
        if (_opening is not { IsOver: false })
        {
            _algorithm = archive.IsRestoring && _opening is not null ? createAlgorithm(_opening.Best, _origin) : _algorithm;
            _algorithm.Persist(archive);
        }

        if (format == 1)
        {
            _elite.Persist(archive);
            archive.Value(ref _evaluations);
        }

        archive.Value(ref _asked);
        archive.Value(ref _answered);
        Reserve(_asked);
        archive.Values(_fitness.AsSpan(0, _answered));
        archive.Values(_outputs.Rows(0, _answered));
        _epochEnd = _evaluations;
        if (problem.IsCostly)
        {
            archive.Value(ref _hasAnswered);
            _sampler = archive.Count(_sampler is null ? 0 : 1) == 0 ? null : _sampler ?? NewSampler();
            _sampler?.Persist(archive);
        }
    }

    // Returns whether the state of a search follows.
    private bool PersistLasting(Archive archive)
    {
        (var kept, _origin, _begunAt, var hasSearch) = PersistHead(archive, new(_elite.View(), _evaluations), _origin, _begunAt, true);
        if (archive.IsRestoring)
        {
            _elite.Replace(kept.Best);
            (_evaluations, _epochStart, _epochEnd) = (kept.Evaluations, kept.Evaluations, kept.Evaluations);
            _opening = _origin > 0 ? Opening.After(problem.Space, kept.Best) : _opening;
            _algorithm = !hasSearch && _origin > 0 ? createAlgorithm(_opening!.Best, _origin) : _algorithm;
        }

        return hasSearch;
    }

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
        if (isWhole && _elite.Best.IsFeasible && _elite.Best.Cost <= setup.TargetCost)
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
        if (hasLearned && problem.IsCostly && _elite.Best.IsFailed)
        {
            _sampler ??= NewSampler();
        }
        else if (_sampler is not null)
        {
            _sampler = null;
            _arrivals.Add(_elite.Top(1)[0]);
        }

        if (hasLearned)
        {
            _opening?.HandTo(_algorithm);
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
            _evaluations++;
            var row = _outputs.Row(_answered);
            var fitness = _fitness[_answered] = problem.Judge(row);
            if ((_evaluations < AllCompared || _evaluations % OneComparedIn == 0) && !points.AreValues && Tie.AreLevel(fitness, _elite.Best)
                && (_tie is null || !Tie.AreLevel(fitness, _tie.Fitness)))
            {
                _tie = Tie.Between(problem.Space.Box, _elite.BestPoint, points[i], fitness) ?? _tie;
            }

            if (fitness.Beats(_elite.Threshold))
            {
                Admit(points.AreValues ? problem.Space.Encode([.. points[i]]) : points[i], row, fitness);
            }
            else if (fitness.IsFailed)
            {
                var error = CountFailure(_outputs, _answered);

                // Without an error the program has answered, and a formula over its outputs had no value.
                _hasAnswered |= error is null or NoValueException;
                if (problem.RunsCode && _elite.Best.IsFailed)
                {
                    FailureWatch.Check(
                        problem, _evaluations, _hasAnswered, error?.Message
                            ?? problem.DescribeFailure(row), (error as ProgramException)?.Details);
                }
            }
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

    private void Admit(ReadOnlySpan<double> point, ReadOnlySpan<double> row, Fitness fitness)
    {
        if (fitness.Beats(_elite.Best))
        {
            if (_improvements.Count > 0 && Thinning.SameBucket(_epochStart + _improvements[^1].Offset, _evaluations, HistoryBits))
            {
                _improvements.RemoveAt(_improvements.Count - 1);
            }

            _improvements.Add(new Improvement(_evaluations - _epochStart, fitness));
        }

        _elite.Offer(point, row, fitness);
    }
}
