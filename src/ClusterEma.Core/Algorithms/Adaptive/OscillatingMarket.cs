using System.Runtime.InteropServices;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

/// <summary>
/// The oscillating state of the adaptive market, a kind of coordinate search. Each point of a batch is the current point with a few shares
/// changed, by a kind of trade that is chosen for its recent success. The trades that made it no worse are then made together, and the next
/// batch's first point checks whether their gains add up.
/// </summary>
internal sealed class OscillatingMarket : Algorithm, IPartSearch
{
    private const int Best = 0;
    private const int Current = 1;
    private const int FewestForPartialReset = 1000;

    private readonly Planes? _planes;
    private readonly BalancedMarket? _market;
    private readonly Patch _patch;
    private readonly SparseTrades _trades;
    private readonly OperatorSelector _selector;
    private readonly Rows _kept;
    private readonly Rows _trials;
    private readonly Trade[] _tradesMade;
    private readonly int[] _winners;
    private readonly long _patience;
    private PointState _state;
    private bool _differByTradesOnly;
    private int _batchesToWait;
    private long _lastGain;
    private double _predicted;
    private double _predictedGain;
    private double _additivity = 0.5;
    private double _firstCost;
    private int _misses;

    public OscillatingMarket(AlgorithmSetup setup, Patch patch, BalancedMarket? market = null)
        : base(setup)
    {
        var batch = Math.Clamp(Math.Min(patch.Count / 8, 2_000_000 / Box.Stride) & -Lanes.Width, Lanes.Width, 4 * Lanes.Width);
        batch = Math.Max(batch, Math.Min(setup.WideBatch, 2_000_000 / Box.Stride));
        (_planes, _market, _patch, _patience) = (setup.Planes, market, patch, 500L * (patch.Count + 4));
        _trades = new SparseTrades(Box, Random, patch);
        _selector = new OperatorSelector(SparseTrades.Kinds, 300 + Math.Min(patch.Count, 1000), 0.2);
        (_kept, _trials, _tradesMade, _winners) = (new Rows(Box, 2), new Rows(Box, batch), new Trade[batch], new int[batch]);
        if (setup.Start is { } start)
        {
            _kept.Set(Best, start.Point, start.Fitness);
            _kept.Set(Current, start.Point, start.Fitness);
            _state = start.Fitness.IsFailed ? PointState.Unchecked : PointState.Known;
        }
    }

    private enum PointState
    {
        Empty,
        Known,

        /// <summary>The current point is a combination that has not been evaluated, so it is the batch's first point.</summary>
        Unchecked,
    }

    public override Points Asked => _trials.First(_tradesMade.Length);

    public override bool IsFinished => Spent - _lastGain > _patience;

    /// <summary>Whether the gains of separate trades have lately added up exactly.</summary>
    public bool GainsAddUp => _additivity >= 0.5;

    /// <summary>How often they did not. For a sum over its blocks that never happens.</summary>
    public int Misses => _misses;

    public ReadOnlySpan<double> Leader => _kept[Best];

    public Fitness LeaderFitness => _kept.Fitness[Best];

    public override void Welcome(Evaluated migrant) => Adopt(migrant.Point, migrant.Fitness);

    /// <summary>Goes on from this point, if it is better.</summary>
    public void Adopt(ReadOnlySpan<double> point, Fitness fitness)
    {
        if (fitness.Beats(LeaderFitness))
        {
            _kept.Set(Best, point, fitness);
            _kept.Set(Current, point, fitness);
            _state = PointState.Known;
        }
    }

    public bool TryJoin(ReadOnlySpan<double> sharedPoint)
    {
        if (_state != PointState.Empty)
        {
            _patch.CopyOthers(sharedPoint, _kept[Current]);
            (_state, _predictedGain) = (PointState.Unchecked, 0);
        }

        return true;
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        _differByTradesOnly &= !archive.IsRestoring;
        archive.Value(ref _state);
        archive.Value(ref _batchesToWait);
        archive.Value(ref _lastGain);
        archive.Value(ref _predicted);
        archive.Value(ref _predictedGain);
        archive.Value(ref _additivity);
        archive.Values<Trade>(_tradesMade);
        _kept.Persist(archive, 2);
        _trials.Persist(archive, _tradesMade.Length);
        _trades.Persist(archive);
        _selector.Persist(archive);
        if (!archive.IsFirstFormat)
        {
            archive.Value(ref _misses);
            archive.Value(ref _firstCost);
        }
    }

    protected override void Propose()
    {
        if (_state != PointState.Empty)
        {
            ResetTrials();
        }

        _differByTradesOnly = _state != PointState.Empty && _planes is null && Box.Dimension >= FewestForPartialReset;
        for (var trial = 0; trial < _tradesMade.Length; trial++)
        {
            if (_state == PointState.Empty)
            {
                _trials.Scatter(trial, Random);
            }
            else if (trial > 0 || _state == PointState.Known)
            {
                _tradesMade[trial] = _trades.Make((TradeKind)_selector.Choose(Random), _trials[trial], _market);
            }

            _planes?.Settle(_trials[trial], Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        fitness.CopyTo(_trials.Fitness);
        var (before, first) = (LeaderFitness, _state == PointState.Unchecked ? 1 : 0);
        var basis = first == 1 ? fitness[0] : _kept.Fitness[Current];
        if (first == 1 && _predictedGain > 1e-9 * Math.Abs(_predicted))
        {
            var addsUp = basis.IsFeasible && Math.Abs(basis.Cost - _predicted) <= 1e-5 * _predictedGain;
            _additivity += 0.2 * ((addsUp ? 1 : 0) - _additivity);

            // Near a cost of 0, rounding in its terms can exceed such a gain.
            _misses += addsUp || basis.IsFailed || _predictedGain < 1e-9 * _firstCost ? 0 : 1;
        }

        var winners = _state == PointState.Empty ? [] : Assess(fitness, first, basis);
        var (leader, leading) = (-1, before);
        for (var trial = 0; trial < fitness.Length; trial++)
        {
            (leader, leading) = leading.Beats(fitness[trial]) || fitness[trial].IsFailed ? (leader, leading) : (trial, fitness[trial]);
        }

        if (leader >= 0)
        {
            _kept.Set(Best, _trials[leader], leading);
        }

        // Where combining has just failed, the shares interact, so for a while only the best trade of a batch is kept.
        var isWorse = before.Beats(basis) && !before.IsCloseTo(basis);
        _batchesToWait = isWorse ? 2 : Math.Max(0, _batchesToWait - 1);
        if (winners.Length > 1 && _batchesToWait == 0 && _planes is null)
        {
            Combine(winners, basis);
        }
        else
        {
            _kept.Set(Current, Leader, LeaderFitness);
            _state = LeaderFitness.IsFailed ? PointState.Empty : PointState.Known;
        }

        _firstCost = _firstCost > 0 || LeaderFitness.IsFailed ? _firstCost : Math.Abs(LeaderFitness.Cost);
        _lastGain = LeaderFitness.IsCloseTo(before) ? _lastGain : Spent;
    }

    // Resets every trial to the current point. With many shares, restoring the few that differ is far quicker than copying them all.
    private void ResetTrials()
    {
        var current = _kept[Current];
        for (var trial = 0; trial < _tradesMade.Length; trial++)
        {
            if (_differByTradesOnly)
            {
                Copy(_tradesMade[trial], current, _trials[trial]);
                Copy(_tradesMade[0], current, _trials[trial]);
            }
            else
            {
                current.CopyTo(_trials[trial]);
            }
        }

        // The current point has moved since the last batch. Every trial now differs from it in the same shares as the first does.
        ReadOnlySpan<long> wanted = MemoryMarshal.Cast<double, long>(current), first = MemoryMarshal.Cast<double, long>(_trials[0]);
        for (var share = 0; _differByTradesOnly && (share += wanted[share..].CommonPrefixLength(first[share..])) < wanted.Length; share++)
        {
            for (var trial = 0; trial < _tradesMade.Length; trial++)
            {
                _trials[trial][share] = current[share];
            }
        }
    }

    private void Copy(Trade trade, ReadOnlySpan<double> from, Span<double> to)
    {
        for (var place = trade.First; place <= (trade.Kind == TradeKind.Swap ? trade.First : trade.Last); place++)
        {
            to[_patch[place]] = from[_patch[place]];
        }

        to[_patch[trade.Last]] = from[_patch[trade.Last]];
    }

    // Learns from each trial, and returns those that are no worse than the current point, best first.
    private Span<int> Assess(ReadOnlySpan<Fitness> fitness, int first, Fitness basis)
    {
        var count = 0;
        _selector.Age(fitness.Length);
        for (var trial = first; trial < fitness.Length; trial++)
        {
            var (trade, result, share) = (_tradesMade[trial], fitness[trial], _patch[_tradesMade[trial].First]);
            var moved = (_trials[trial][share] - _kept[Current][share]) / Box.Width(share);
            _trades.Learn(trade, result.Beats(basis), result == basis, moved);
            _selector.Add((int)trade.Kind, result.GainOver(basis));
            if (!basis.Beats(result) && !result.IsFailed)
            {
                _winners[count++] = trial;
            }
        }

        _trials.Sort(_winners.AsSpan(0, count));
        return _winners.AsSpan(0, count);
    }

    private void Combine(Span<int> winners, Fitness basis)
    {
        var (taken, gains) = (0, 0.0);
        foreach (var trial in winners)
        {
            var trade = _tradesMade[trial];
            var clashes = false;
            foreach (var earlier in winners[..taken])
            {
                clashes |= Touches(_tradesMade[earlier], trade.First) || Touches(_tradesMade[earlier], trade.Last);
            }

            if (!clashes)
            {
                winners[taken++] = trial;
                gains += basis.Cost - _trials.Fitness[trial].Cost;
                Copy(trade, _trials[trial], _kept[Current]);
            }
        }

        // Only the gain beyond the best single trade depends on whether the shares interact.
        (_predicted, _state) = (basis.Cost - gains, PointState.Unchecked);
        _predictedGain = _trials.Fitness[winners[0]].Cost - _predicted;
    }

    private bool Touches(Trade trade, int place) =>
        _patch.BlockAt(place) == _patch.BlockAt(trade.First) || _patch.BlockAt(place) == _patch.BlockAt(trade.Last);
}
