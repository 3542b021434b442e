using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

internal enum TradeKind
{
    /// <summary>One share, by a step of its own that doubles after a success, and reverses and halves after a failure.</summary>
    Refine,

    /// <summary>One share, anywhere in its range.</summary>
    Redraw,

    /// <summary>One share, by a step of any order of magnitude.</summary>
    Nudge,

    /// <summary>A block of neighbouring shares, anywhere in their ranges.</summary>
    RedrawBlock,

    /// <summary>A block of neighbouring shares, by a step of any order of magnitude.</summary>
    NudgeBlock,

    /// <summary>EMA's Eqs. 4 and 9: buy one share and sell as much of another.</summary>
    Swap,
}

/// <summary>
/// A trade that changes the places <paramref name="First"/> to <paramref name="Last"/> of a patch, or for a swap those two.
/// </summary>
internal readonly record struct Trade(TradeKind Kind, int First, int Last);

/// <summary>Trades of a few shares. Each kind goes through the shares in turn, and every size is a part of a share's range.</summary>
internal sealed class SparseTrades
{
    public const int Kinds = 6;

    private const double FirstStep = 0.1;
    private const double LeastStep = 1e-17;

    // Powers of the generalized golden ratios. Adding them to a point, modulo 1, covers the ranges more evenly than random draws do.
    private static readonly double[][] Strides =
    [
        [0.6180339887498949], [0.7548776662466927, 0.5698402909980532], [0.8191725133961645, 0.6710436067037893, 0.5497004779019703],
        [0.8566748838545029, 0.7338918566271260, 0.6287067210378087, 0.5385972572236101],
    ];

    private readonly Box _box;
    private readonly Generator _random;
    private readonly Patch _patch;
    private readonly int[] _cursors = new int[Kinds];
    private readonly int[] _sweeps = new int[Kinds];
    private readonly double[] _steps;
    private readonly ulong _offsets;

    public SparseTrades(Box box, Generator random, Patch patch)
    {
        (_box, _random, _patch, _offsets) = (box, random, patch, random.Bits());
        _steps = [.. Enumerable.Range(0, patch.Count).Select(_ => random.Below(2) == 0 ? FirstStep : -FirstStep)];
        for (var kind = 0; kind < Kinds; kind++)
        {
            _cursors[kind] = Reach((TradeKind)kind, random.Below(patch.Count)).First;
        }
    }

    /// <summary>
    /// Makes the next trade of this kind. A swap is as large as the spread in <paramref name="market"/>, where there is one.
    /// </summary>
    public Trade Make(TradeKind kind, Span<double> shares, BalancedMarket? market)
    {
        var ((first, last), sweep) = (Reach(kind, _cursors[(int)kind]), _sweeps[(int)kind]);
        (_cursors[(int)kind], _sweeps[(int)kind]) = last + 1 < _patch.Count ? (last + 1, sweep) : (0, sweep + 1);
        switch (kind)
        {
            case TradeKind.Refine:
                Move(shares, _patch[first], _steps[first]);
                break;
            case TradeKind.Redraw or TradeKind.RedrawBlock:
                for (var place = first; place <= last; place++)
                {
                    var share = _patch[place];
                    var part = Generator.ToUniform(Generator.Derive(_offsets, (ulong)((2L * share) + (kind == TradeKind.Redraw ? 0 : 1))))
                        + (sweep * Strides[last - first][place - first]);
                    shares[share] = _box.Clamp(share, _box.Lower[share] + ((part - Math.Floor(part)) * _box.Width(share)));
                }

                break;
            case TradeKind.Nudge or TradeKind.NudgeBlock:
                var size = AnySize();
                for (var place = first; place <= last; place++)
                {
                    Move(shares, _patch[place], size * _random.Normal());
                }

                break;
            default:
                last = _random.BelowExcept(_patch.Count, first);
                Swap(shares, _patch[first], _patch[last], market, mayTransfer: sweep % 2 == 0);
                break;
        }

        return new Trade(kind, first, last);
    }

    /// <summary><paramref name="moved"/> is how far the trade took its first share, as a part of its range.</summary>
    public void Learn(Trade trade, bool improved, bool tied, double moved)
    {
        ref var step = ref _steps[trade.First];
        if (trade.Kind == TradeKind.Refine)
        {
            // A step that changes nothing is too short, unless a bound is in the way.
            step *= improved ? 2 : tied && moved != 0 ? -3 : -0.5;
            step = Math.Abs(step) is > LeastStep and < 1 ? step : Math.CopySign(AnySize(), step);
        }
        else if (improved)
        {
            step = Math.CopySign(Math.Max(Math.Abs(step), Math.Min(0.25 * Math.Abs(moved), 0.02)), step);
            _steps[trade.Last] = Math.CopySign(step, _steps[trade.Last]);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Values<int>(_cursors);
        archive.Values<int>(_sweeps);
        archive.Values<double>(_steps);
    }

    private (int First, int Last) Reach(TradeKind kind, int place) =>
        kind is TradeKind.RedrawBlock or TradeKind.NudgeBlock ? _patch.BlockAt(place) : (place, place);

    private void Swap(Span<double> shares, int one, int other, BalancedMarket? market, bool mayTransfer)
    {
        var amount = market?.Spread(one, _random) / _box.Width(one) ?? AnySize() * _random.Normal();
        if (market is null && mayTransfer && _box.Step(one) + _box.Step(other) == 0)
        {
            Transfer(shares, amount > 0 ? (other, one) : (one, other), Math.Abs(amount) * _box.Width(one));
            return;
        }

        Move(shares, one, amount);
        Move(shares, other, -amount);
    }

    private double AnySize() => 0.3 * Math.Exp(-4 * _random.Uniform());

    // As much in the user's units as both have room for, which keeps a total that the objective holds by a penalty.
    private void Transfer(Span<double> shares, (int From, int To) pair, double amount)
    {
        var (from, to) = pair;
        amount = Math.Min(amount, Math.Min(shares[from] - _box.Lower[from], _box.Upper[to] - shares[to]));
        shares[from] = _box.Clamp(from, shares[from] - amount);
        shares[to] = _box.Clamp(to, shares[to] + amount);
    }

    private void Move(Span<double> shares, int share, double part)
    {
        var amount = part * _box.Width(share);
        shares[share] = _box.Clamp(share, shares[share] + Math.CopySign(Math.Max(Math.Abs(amount), _box.Step(share)), amount));
    }
}
