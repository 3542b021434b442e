using System.Runtime.InteropServices;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

/// <summary>
/// The oscillating state of the adaptive market: a batch of sparse trades on one holding, chosen by their recent success. Those that do
/// no harm are made together, and the next batch opens by checking that the combination is as good as its parts promised.
/// </summary>
internal sealed class OscillatingMarket : Algorithm
{
    private const int Best = 0;
    private const int Holding = 1;
    private const int FewestToPatch = 1000;

    private readonly Planes? _planes;
    private readonly BalancedMarket? _market;
    private readonly Patch _patch;
    private readonly SparseTrades _trades;
    private readonly Payoffs _payoffs;
    private readonly Rows _kept;
    private readonly Rows _offers;
    private readonly Trade[] _made;
    private readonly int[] _winners;
    private readonly long _patience;
    private Standing _standing;
    private bool _differByTradesOnly;
    private int _caution;
    private long _lastGain;
    private double _promised;
    private double _promisedGain;
    private double _additivity = 0.5;

    public OscillatingMarket(AlgorithmSetup setup, Patch patch, BalancedMarket? market = null)
        : base(setup)
    {
        var batch = Math.Clamp(Math.Min(patch.Count / 8, 2_000_000 / Box.Stride) & -Lanes.Width, Lanes.Width, 4 * Lanes.Width);
        (_planes, _market, _patch, _patience) = (setup.Planes, market, patch, 500L * (patch.Count + 4));
        _trades = new SparseTrades(Box, Random, patch);
        _payoffs = new Payoffs(SparseTrades.Kinds, 300 + Math.Min(patch.Count, 1000), 0.2);
        (_kept, _offers, _made, _winners) = (new Rows(Box, 2), new Rows(Box, batch), new Trade[batch], new int[batch]);
        if (setup.Start is { } start)
        {
            _kept.Set(Best, start.Point, start.Fitness);
            _kept.Set(Holding, start.Point, start.Fitness);
            _standing = start.Fitness.IsFailed ? Standing.Unchecked : Standing.Known;
        }
    }

    private enum Standing
    {
        Empty,
        Known,

        /// <summary>The holding is a combination that has not been evaluated, so it is the batch's first point.</summary>
        Unchecked,
    }

    public override Points Asked => _offers.First(_made.Length);

    public override bool IsFinished => Spent - _lastGain > _patience;

    /// <summary>Whether the gains of separate trades have lately added up exactly.</summary>
    public bool GainsAddUp => _additivity >= 0.5;

    public ReadOnlySpan<double> Leader => _kept[Best];

    public Fitness LeaderFitness => _kept.Fitness[Best];

    public override void Welcome(Evaluated migrant) => Hold(migrant.Point, migrant.Fitness);

    /// <summary>Trades on this holding from now on, if it is better.</summary>
    public void Hold(ReadOnlySpan<double> point, Fitness fitness)
    {
        if (fitness.Beats(LeaderFitness))
        {
            _kept.Set(Best, point, fitness);
            _kept.Set(Holding, point, fitness);
            _standing = Standing.Known;
        }
    }

    /// <summary>Tries the shares outside this market's patch as other markets have traded them.</summary>
    public void Join(ReadOnlySpan<double> consensus)
    {
        if (_standing != Standing.Empty)
        {
            var end = _patch.First + _patch.Count;
            consensus[.._patch.First].CopyTo(_kept[Holding]);
            consensus[end..].CopyTo(_kept[Holding][end..]);
            _standing = Standing.Unchecked;
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        _differByTradesOnly &= !archive.IsRestoring;
        archive.Value(ref _standing);
        archive.Value(ref _caution);
        archive.Value(ref _lastGain);
        archive.Value(ref _promised);
        archive.Value(ref _promisedGain);
        archive.Value(ref _additivity);
        archive.Values<Trade>(_made);
        _kept.Persist(archive, 2);
        _offers.Persist(archive, _made.Length);
        _trades.Persist(archive);
        _payoffs.Persist(archive);
    }

    protected override void Propose()
    {
        if (_standing != Standing.Empty)
        {
            ResetOffers();
        }

        _differByTradesOnly = _standing != Standing.Empty && _planes is null && Box.Dimension >= FewestToPatch;
        for (var offer = 0; offer < _made.Length; offer++)
        {
            if (_standing == Standing.Empty)
            {
                _offers.Scatter(offer, Random);
            }
            else if (offer > 0 || _standing == Standing.Known)
            {
                _made[offer] = _trades.Make((TradeKind)_payoffs.Choose(Random), _offers[offer], _market);
            }

            _planes?.Settle(_offers[offer], Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        fitness.CopyTo(_offers.Fitness);
        var (before, first) = (LeaderFitness, _standing == Standing.Unchecked ? 1 : 0);
        var basis = first == 1 ? fitness[0] : _kept.Fitness[Holding];
        if (first == 1 && _promisedGain > 1e-9 * Math.Abs(_promised))
        {
            _additivity += 0.2 * ((basis.IsFeasible && Math.Abs(basis.Cost - _promised) <= 1e-5 * _promisedGain ? 1 : 0) - _additivity);
        }

        var winners = _standing == Standing.Empty ? [] : Judge(fitness, first, basis);
        var (leader, leading) = (-1, before);
        for (var offer = 0; offer < fitness.Length; offer++)
        {
            (leader, leading) = leading.Beats(fitness[offer]) || fitness[offer].IsFailed ? (leader, leading) : (offer, fitness[offer]);
        }

        if (leader >= 0)
        {
            _kept.Set(Best, _offers[leader], leading);
        }

        // Where combining has just failed, the shares interact, so for a while only the best trade of a batch is kept.
        var misled = before.Beats(basis) && !before.IsCloseTo(basis);
        _caution = misled ? 2 : Math.Max(0, _caution - 1);
        if (winners.Length > 1 && _caution == 0 && _planes is null)
        {
            Combine(winners, basis);
        }
        else
        {
            _kept.Set(Holding, Leader, LeaderFitness);
            _standing = LeaderFitness.IsFailed ? Standing.Empty : Standing.Known;
        }

        _lastGain = LeaderFitness.IsCloseTo(before) ? _lastGain : Spent;
    }

    // Makes every offer the holding again. With many shares, mending the few that differ is far quicker than copying them all.
    private void ResetOffers()
    {
        var holding = _kept[Holding];
        for (var offer = 0; offer < _made.Length; offer++)
        {
            if (_differByTradesOnly)
            {
                Copy(_made[offer], holding, _offers[offer]);
                Copy(_made[0], holding, _offers[offer]);
            }
            else
            {
                holding.CopyTo(_offers[offer]);
            }
        }

        // Now the offers differ from the holding wherever the first does, because the holding has moved on.
        ReadOnlySpan<long> wanted = MemoryMarshal.Cast<double, long>(holding), first = MemoryMarshal.Cast<double, long>(_offers[0]);
        for (var share = 0; _differByTradesOnly && (share += wanted[share..].CommonPrefixLength(first[share..])) < wanted.Length; share++)
        {
            for (var offer = 0; offer < _made.Length; offer++)
            {
                _offers[offer][share] = holding[share];
            }
        }
    }

    private static void Copy(Trade trade, ReadOnlySpan<double> from, Span<double> to)
    {
        from.Slice(trade.First, trade.Kind == TradeKind.Swap ? 1 : trade.Last - trade.First + 1).CopyTo(to[trade.First..]);
        to[trade.Last] = from[trade.Last];
    }

    // The offers that did no harm, best first.
    private Span<int> Judge(ReadOnlySpan<Fitness> fitness, int first, Fitness basis)
    {
        var count = 0;
        _payoffs.Age(fitness.Length);
        for (var offer = first; offer < fitness.Length; offer++)
        {
            var (trade, result) = (_made[offer], fitness[offer]);
            var moved = (_offers[offer][trade.First] - _kept[Holding][trade.First]) / Box.Width(trade.First);
            _trades.Learn(trade, result.Beats(basis), result == basis, moved);
            _payoffs.Add((int)trade.Kind, result.GainOver(basis));
            if (!basis.Beats(result) && !result.IsFailed)
            {
                _winners[count++] = offer;
            }
        }

        _offers.Sort(_winners.AsSpan(0, count));
        return _winners.AsSpan(0, count);
    }

    private void Combine(Span<int> winners, Fitness basis)
    {
        var (taken, gains) = (0, 0.0);
        foreach (var offer in winners)
        {
            var trade = _made[offer];
            var clashes = false;
            foreach (var earlier in winners[..taken])
            {
                clashes |= Touches(_made[earlier], trade.First) || Touches(_made[earlier], trade.Last);
            }

            if (!clashes)
            {
                winners[taken++] = offer;
                gains += basis.Cost - _offers.Fitness[offer].Cost;
                Copy(trade, _offers[offer], _kept[Holding]);
            }
        }

        // What the trades after the best one add is the part that an interaction would change.
        (_promised, _standing) = (basis.Cost - gains, Standing.Unchecked);
        _promisedGain = _offers.Fitness[winners[0]].Cost - _promised;
    }

    private bool Touches(Trade trade, int share) =>
        trade.First / _patch.Block == share / _patch.Block || trade.Last / _patch.Block == share / _patch.Block;
}
