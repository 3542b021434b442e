using System.Runtime.CompilerServices;
using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Auto;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Islands;

/// <summary>
/// Evaluates some leading points of a batch, perhaps none yet, and returns how many. It is called again with the rest, and may work
/// on that rest in the meantime.
/// </summary>
internal delegate int BatchRunner(in Points points, in Outputs outputs);

/// <summary>What an island needs to know of its run. <paramref name="TargetCost"/> is −∞ where there is no target.</summary>
internal sealed record IslandSetup(int Migrants, double TargetCost, ulong NoiseSeed)
{
    /// <summary>Hears of each exception in an evaluation, with the number of epochs that this instance has begun.</summary>
    public Action<long, Exception>? OnException { get; init; }
}

/// <summary>
/// One island's epoch: (state, immigrants, allowance) → (state, emigrants, report). An allowance may end inside a batch, whose rest
/// then opens the next epoch, so neither the length of epochs nor how the work is cut into steps changes what the algorithm sees.
/// </summary>
internal sealed class Island(Problem problem, Func<Evaluated?, Algorithm> createAlgorithm, IslandSetup setup, Opening? opening = null)
{
    private const int HistoryBits = 6;

    // Code that works on half of its box fails this many once in a million islands.
    private const int TrialEvaluations = 20;

    private readonly Elite _elite = new(Math.Max(1, setup.Migrants));
    private readonly List<Evaluated> _arrivals = [];
    private readonly List<Improvement> _improvements = [];
    private Algorithm _algorithm = opening ?? createAlgorithm(null);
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

    public bool IsEpochOver => _evaluations == _epochEnd;

    /// <summary>Immigrants come in the order of their source islands.</summary>
    public void BeginEpoch(long allowance, IEnumerable<Evaluated> immigrants, Brief? brief = null)
    {
        (_epochStart, _epochEnd, _failed, _firstFailure) = (_evaluations, _evaluations + allowance, 0, null);
        _improvements.Clear();
        _epochsBegun++;

        // They meet the algorithm when its batch is complete. If epochs are shorter than that, the latest to arrive do.
        _arrivals.Clear();
        _arrivals.AddRange(immigrants);
        _arrivals.ForEach(migrant => _elite.Offer(migrant.Point, migrant.Outputs, migrant.Fitness));
        if (opening?.BeginEpoch(_arrivals) == true)
        {
            _algorithm = createAlgorithm(opening.Best);
            _arrivals.Clear();
        }

        if (brief is not null)
        {
            (_asked, _answered) = brief.Campaign is null ? (_asked, _answered) : (0, 0);
            ((Agent)_algorithm).Follow(brief);
        }
    }

    /// <summary>Optional before an epoch whose brief has a campaign: the last one's memory can then serve the next.</summary>
    public void EndCampaign() => (_algorithm as Agent)?.EndCampaign();

    /// <summary>Takes one step of the epoch: a batch, or as much of it as the runner does at once.</summary>
    public void Advance(BatchRunner runner)
    {
        if (_asked == 0)
        {
            Ask();
        }

        var count = (int)Math.Min(_asked - _answered, _epochEnd - _evaluations);
        var points = _algorithm.Asked.Slice(_answered, count) with { NoiseSeed = setup.NoiseSeed, Serial = _evaluations };
        var done = runner(points, _outputs.From(_answered));
        Record(points, done);
        if (done == count && _elite.Best.IsFeasible && _elite.Best.Cost <= setup.TargetCost)
        {
            _epochEnd = _evaluations;
        }

        if (_answered == _asked)
        {
            _algorithm.Tell(_fitness.AsSpan(0, _asked), _outputs);
            (_asked, _answered) = (0, 0);
            _epochEnd = _algorithm.IsFinished ? _evaluations : _epochEnd;
        }
    }

    public IslandReport Report() => new(
        _evaluations - _epochStart,
        _failed,
        _elite.Best,
        [.. _improvements],
        _improvements.Count > 0 ? _elite.Top(1)[0] : null,
        _firstFailure)
    {
        Campaign = (_algorithm as Agent)?.Report(),
    };

    public Evaluated[] Emigrants() => opening is { IsOver: false } ? opening.Waiting : _elite.Top(setup.Migrants);

    /// <summary>Between epochs only. The elite holds the migrants in flight.</summary>
    public void Persist(Archive archive)
    {
        opening?.Persist(archive);
        if (opening is not { IsOver: false })
        {
            _algorithm = archive.IsRestoring && opening is not null ? createAlgorithm(opening.Best) : _algorithm;
            _algorithm.Persist(archive);
        }

        _elite.Persist(archive);
        archive.Value(ref _evaluations);
        archive.Value(ref _asked);
        archive.Value(ref _answered);
        Reserve(_asked);
        archive.Values(_fitness.AsSpan(0, _answered));
        archive.Values(_outputs.Rows(0, _answered));
        _epochEnd = _evaluations;
    }

    /// <summary>Between any two steps, also inside an epoch.</summary>
    public void PersistWithEpoch(Archive archive)
    {
        var epochEnd = _epochEnd;
        Persist(archive);
        archive.Value(ref epochEnd);
        _epochEnd = epochEnd;
        archive.Value(ref _epochStart);
        archive.Value(ref _failed);
        archive.Text(ref _firstFailure);
        archive.List(_improvements);
        archive.Items(_arrivals, Evaluated.Persist);
        (_algorithm as Agent)?.PersistBrief(archive);
    }

    private void Ask()
    {
        var hasLearned = _evaluations > (opening?.Count ?? 0);
        if (hasLearned)
        {
            opening?.HandTo(_algorithm);
        }

        if (hasLearned && _arrivals.Count > 0)
        {
            _arrivals.ForEach(_algorithm.Welcome);
            _arrivals.Clear();
        }

        _asked = _algorithm.Ask().Count;
        Reserve(_asked);
    }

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
            if (fitness.Beats(_elite.Threshold))
            {
                Admit(points.AreValues ? problem.Space.Encode([.. points[i]]) : points[i], row, fitness);
            }
            else if (fitness.IsFailed)
            {
                _failed++;
                var error = _outputs.TakeError(_answered);
                _firstFailure ??= error?.Message ?? problem.DescribeFailure(row);
                if (error is not null)
                {
                    setup.OnException?.Invoke(_epochsBegun, error);
                }

                if (problem.RunsCode && _evaluations == TrialEvaluations && _elite.Best.IsFailed)
                {
                    var details = error is ProgramException program ? $"\n{program.Details}" : "";
                    throw new InputException(
                        $"The first {TrialEvaluations} evaluations all failed. {error?.Message ?? problem.DescribeFailure(row)}{details}");
                }
            }
        }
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
