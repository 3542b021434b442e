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

/// <summary>A trade that changes the shares <paramref name="First"/> to <paramref name="Last"/>, or for a swap those two only.</summary>
internal readonly record struct Trade(TradeKind Kind, int First, int Last);

/// <summary>The range of variables that a search may change, and how many neighbours belong together as a block.</summary>
internal readonly record struct Patch(int First, int Count, int Block);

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
            _cursors[kind] = random.Below(patch.Count) / Length((TradeKind)kind) * Length((TradeKind)kind);
        }
    }

    public static int LargestBlock => Strides.Length;

    /// <summary>
    /// Makes the next trade of this kind. A swap is as large as the spread in <paramref name="market"/>, where there is one.
    /// </summary>
    public Trade Make(TradeKind kind, Span<double> shares, BalancedMarket? market)
    {
        var (first, sweep) = (_patch.First + _cursors[(int)kind], _sweeps[(int)kind]);
        var last = Math.Min(first + Length(kind), _patch.First + _patch.Count) - 1;
        (_cursors[(int)kind], _sweeps[(int)kind]) =
            last + 1 < _patch.First + _patch.Count ? (last + 1 - _patch.First, sweep) : (0, sweep + 1);
        switch (kind)
        {
            case TradeKind.Refine:
                Move(shares, first, _steps[first - _patch.First]);
                break;
            case TradeKind.Redraw or TradeKind.RedrawBlock:
                for (var share = first; share <= last; share++)
                {
                    var place = Generator.ToUniform(Generator.Derive(_offsets, (ulong)((2L * share) + (kind == TradeKind.Redraw ? 0 : 1))))
                        + (sweep * Strides[last - first][share - first]);
                    shares[share] = _box.Clamp(share, _box.Lower[share] + ((place - Math.Floor(place)) * _box.Width(share)));
                }

                break;
            case TradeKind.Nudge or TradeKind.NudgeBlock:
                var size = AnySize();
                for (var share = first; share <= last; share++)
                {
                    Move(shares, share, size * _random.Normal());
                }

                break;
            default:
                last = _patch.First + _random.BelowExcept(_patch.Count, first - _patch.First);
                var amount = market?.Spread(first, _random) / _box.Width(first) ?? AnySize() * _random.Normal();
                if (market is null && sweep % 2 == 0 && _box.Step(first) + _box.Step(last) == 0)
                {
                    Transfer(shares, amount > 0 ? (last, first) : (first, last), Math.Abs(amount) * _box.Width(first));
                    break;
                }

                Move(shares, first, amount);
                Move(shares, last, -amount);
                break;
        }

        return new Trade(kind, first, last);
    }

    /// <summary><paramref name="moved"/> is how far the trade took its first share, as a part of its range.</summary>
    public void Learn(Trade trade, bool improved, bool tied, double moved)
    {
        ref var step = ref _steps[trade.First - _patch.First];
        if (trade.Kind == TradeKind.Refine)
        {
            // A step that changes nothing is too short, unless a bound is in the way.
            step *= improved ? 2 : tied && moved != 0 ? -3 : -0.5;
            step = Math.Abs(step) is > LeastStep and < 1 ? step : Math.CopySign(AnySize(), step);
        }
        else if (improved)
        {
            step = Math.CopySign(Math.Max(Math.Abs(step), Math.Min(0.25 * Math.Abs(moved), 0.02)), step);
            _steps[trade.Last - _patch.First] = Math.CopySign(step, _steps[trade.Last - _patch.First]);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Values<int>(_cursors);
        archive.Values<int>(_sweeps);
        archive.Values<double>(_steps);
    }

    private int Length(TradeKind kind) => kind is TradeKind.RedrawBlock or TradeKind.NudgeBlock ? _patch.Block : 1;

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
