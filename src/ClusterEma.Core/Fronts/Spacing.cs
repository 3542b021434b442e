using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ClusterEma.State;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Fronts;

/// <summary>
/// Ranks points by dominance and spread with one number, their worth. For a point that no other dominates it is the squared distance by
/// which the nearest rival falls short of it, counting only the objectives in which that rival is worse (the shifted distance of Li, Yang
/// and Liu 2014). For a dominated point it is below 0 by the margin, and for an infeasible one it is lower still.
/// Objectives are measured in parts of the front's own range, so their units do not matter.
/// </summary>
/// <param name="capacity">The number of slots. A point keeps its slot until it is removed.</param>
/// <param name="objectives">How many costs a point has.</param>
internal sealed class Spacing(int capacity, int objectives)
{
    // The part of all objectives that is added to each (Ikeda, Kita and Kobayashi 2001). A point that gains less than this for each unit
    // that it loses counts as dominated, and so cannot stretch the ranges.
    private const double Tilt = 1e-4;

    // An objective tilts the others only up to so many ranges, so that a front which has shrunk to a speck can grow again.
    private const double MostTilting = 5;

    // See WithoutStrays: the worth from which a point stands out, and the part of all points below which they are few.
    private const double StandingOut = 0.02;
    private const double Few = 0.2;
    private const double Farthest = 1e9;
    private const double Infeasible = -1e30;

    private readonly int _stride = Padded(capacity);

    // A row for each objective. Empty slots and infeasible points have infinite costs.
    private readonly double[] _costs = Infinite(objectives * Padded(capacity));
    private readonly double[] _scaled = Infinite(objectives * Padded(capacity));

    // For each slot its worth, which is infinite while it is empty, and the slot of the rival that decides it.
    private readonly double[] _worth = Infinite(Padded(capacity));
    private readonly double[] _rival = new double[Padded(capacity)];
    private readonly double[] _own = new double[objectives];
    private int _end;

    /// <summary>The least cost in each objective.</summary>
    public double[] Ideal { get; } = new double[objectives];

    /// <summary>From there to the greatest cost of a point that is not dominated. It is never 0.</summary>
    public double[] Range { get; } = [.. Enumerable.Repeat(1.0, objectives)];

    /// <summary>How far the point that was last added is ahead of one that it dominates, summed over the objectives.</summary>
    public double Lead { get; private set; }

    public bool IsTaken(int slot) => _worth[slot] < double.PositiveInfinity;

    public bool IsFeasible(int slot) => _costs[slot] < double.PositiveInfinity;

    public double Worth(int slot) => _worth[slot];

    public double Cost(int slot, int objective) => _costs[(objective * _stride) + slot];

    /// <summary>A cost in parts of its range, from the ideal, and tilted.</summary>
    public double Scaled(int slot, int objective) => _scaled[(objective * _stride) + slot];

    public void Clear()
    {
        Array.ForEach([_costs, _scaled, _worth], numbers => Array.Fill(numbers, double.PositiveInfinity));
        _end = 0;
    }

    /// <summary>Fills a slot with a feasible point. It is ranked by the next <see cref="Rescale"/>.</summary>
    public void Put(int slot, ReadOnlySpan<double> costs)
    {
        (_end, _worth[slot]) = (Math.Max(_end, slot + 1), 1);
        for (var j = 0; j < objectives; j++)
        {
            _costs[(j * _stride) + slot] = Math.Clamp(costs[j], -1e300, 1e300);
        }
    }

    /// <summary>
    /// Fills an empty slot, and ranks the point at once. Where there is no room, it turns away one that would be the worst.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAdd(int slot, ReadOnlySpan<double> costs, double violation, bool hasRoom)
    {
        Scale(costs, _own);
        var (own, rival) = violation > 0 ? (Infeasible * Math.Clamp(violation, 1e-20, 1e250), -1) : Nearest();
        Lead = 0;
        if (!hasRoom && own < 0 && own < LeastWorth())
        {
            return false;
        }

        if (violation == 0)
        {
            Put(slot, costs);
            Challenge(slot);
            Place(slot);
        }

        (_end, _worth[slot], _rival[slot]) = (Math.Max(_end, slot + 1), own, rival);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int slot)
    {
        _worth[slot] = double.PositiveInfinity;
        for (var j = 0; j < objectives; j++)
        {
            _costs[(j * _stride) + slot] = _scaled[(j * _stride) + slot] = double.PositiveInfinity;
        }

        _rival[slot] = -1;
        while (MemoryMarshal.Cast<double, long>(_rival.AsSpan(0, _end)).IndexOf(BitConverter.DoubleToInt64Bits(slot)) is >= 0 and var other)
        {
            Rank(other);
        }
    }

    /// <summary>The slot of least worth, where a worth above 0 counts times its weight. Of equal ones it is the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Worst(ReadOnlySpan<double> weights)
    {
        var (least, where) = (Vector512.Create(double.PositiveInfinity), Vector512<double>.Zero);
        weights = weights[..Padded(_end)];
        for (var i = 0; i < _end; i += Width)
        {
            var worth = Load(_worth, i);
            worth = Vector512.ConditionalSelect(Vector512.GreaterThan(worth, Vector512<double>.Zero), worth * Load(weights, i), worth);
            var isLess = Vector512.LessThan(worth, least);
            (least, where) = (Lesser(least, worth), Vector512.ConditionalSelect(isLess, Indices + Vector512.Create((double)i), where));
        }

        return (int)PlaceOfLeast(least, where).Place;
    }

    /// <summary>Measures the ranges from the points that are not dominated, and ranks all anew. Returns whether a range halved.</summary>
    public bool Rescale(bool dropsStrays = false)
    {
        var hasShrunk = false;
        for (var j = 0; j < objectives; j++)
        {
            var (least, nadir, most) = (double.PositiveInfinity, double.NegativeInfinity, double.NegativeInfinity);
            for (var slot = 0; slot < _end; slot++)
            {
                if (Cost(slot, j) is < double.PositiveInfinity and var cost)
                {
                    (least, most) = (cost < least ? cost : least, cost > most ? cost : most);
                    nadir = _worth[slot] >= 0 && cost > nadir ? cost : nadir;
                }
            }

            var range = nadir - least > 1e-9 * (most - least) ? nadir - least : most > least ? most - least : Math.Min(1, Range[j]);
            range = dropsStrays && objectives > 2 && nadir > least ? WithoutStrays(j, least, nadir - least) ?? range : range;
            (hasShrunk, Ideal[j], Range[j]) = (hasShrunk || range < Range[j] / 2, most >= least ? least : 0, Math.Max(range, 1e-290));
        }

        Span<double> costs = stackalloc double[objectives];
        for (var slot = 0; slot < _end; slot++)
        {
            for (var j = 0; j < objectives; j++)
            {
                costs[j] = Cost(slot, j);
            }

            if (IsFeasible(slot))
            {
                Scale(costs, _own);
                Place(slot);
            }
        }

        for (var slot = 0; slot < _end; slot++)
        {
            if (IsFeasible(slot))
            {
                Rank(slot);
            }
        }

        return hasShrunk;
    }

    /// <summary>
    /// Rescales afresh until outliers no longer stretch a range. It is for a whole front, and not one that is still spreading.
    /// </summary>
    public void Settle(bool dropsStrays = true)
    {
        const int MostRounds = 6;
        Array.Fill(Range, double.PositiveInfinity);
        for (var round = 0; round < MostRounds && Rescale(dropsStrays && round > 0); round++)
        {
        }
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _end);
        Array.ForEach([_costs, _scaled, _worth, _rival, Ideal, Range], numbers => archive.Values<double>(numbers));
    }

    private static double[] Infinite(int count) => [.. Enumerable.Repeat(double.PositiveInfinity, count)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Greater(Vector512<double> a, Vector512<double> b) =>
        Vector512.ConditionalSelect(Vector512.GreaterThan(b, a), b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Lesser(Vector512<double> a, Vector512<double> b) =>
        Vector512.ConditionalSelect(Vector512.LessThan(b, a), b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(Vector512<double> x)
    {
        var four = Vector256.MinNative(x.GetLower(), x.GetUpper());
        var two = Vector128.MinNative(four.GetLower(), four.GetUpper());
        return double.MinNative(two.ToScalar(), two.GetElement(1)) + 0.0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Least, double Place) PlaceOfLeast(Vector512<double> values, Vector512<double> places)
    {
        var least = Least(values);
        var isLeast = Vector512.Equals(values, Vector512.Create(least));
        return (least, Least(Vector512.ConditionalSelect(isLeast, places, Vector512.Create(double.PositiveInfinity))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scale(ReadOnlySpan<double> costs, Span<double> scaled)
    {
        var sum = 0.0;
        for (var j = 0; j < objectives; j++)
        {
            scaled[j] = Math.Clamp((costs[j] - Ideal[j]) / Range[j], -Farthest, Farthest);
            sum += Math.Clamp(scaled[j], -MostTilting, MostTilting);
        }

        for (var j = 0; j < objectives; j++)
        {
            scaled[j] += Tilt * sum;
        }
    }

    // With more than two objectives a point can be far out in one, and escape being dominated by a hair in the others. Where few lie
    // beyond a tenth of the range, and none of them stands out, the range ends at the rest. Null where there are no such points.
    private double? WithoutStrays(int objective, double least, double range)
    {
        var (all, beyond, rest) = (0, 0, 0.0);
        for (var slot = 0; slot < _end; slot++)
        {
            if (IsFeasible(slot) && _worth[slot] >= 0 && Cost(slot, objective) - least is var gap)
            {
                if (gap > range / 10 && _worth[slot] > StandingOut)
                {
                    return null;
                }

                (all, beyond, rest) = gap > range / 10 ? (all + 1, beyond + 1, rest) : (all + 1, beyond, Math.Max(rest, gap));
            }
        }

        return beyond < Few * all && rest > 0 ? WithoutStrays(objective, least, rest) ?? rest : null;
    }

    // Lowers the worth of those whose new rival this point is.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Challenge(int slot)
    {
        var (zero, lead, mark) = (Vector512<double>.Zero, Vector512<double>.Zero, Vector512.Create((double)slot));
        for (var i = 0; i < _end; i += Width)
        {
            var (squares, sum, most) = (zero, zero, Vector512.Create(double.NegativeInfinity));
            for (var j = 0; j < objectives; j++)
            {
                var behind = Vector512.Create(_own[j]) - Load(_scaled, (j * _stride) + i);
                var positive = behind & Vector512.GreaterThan(behind, zero);
                (squares, sum, most) = (squares + (positive * positive), sum + behind, Greater(most, behind));
            }

            var (dominates, isFeasible) = (Vector512.LessThan(most, zero), Vector512.IsFinite(sum));
            var worth = squares + (most & dominates);
            var isNearer = Vector512.LessThan(worth, Load(_worth, i)) & isFeasible;
            Store(Vector512.ConditionalSelect(isNearer, worth, Load(_worth, i)), _worth, i);
            Store(Vector512.ConditionalSelect(isNearer, mark, Load(_rival, i)), _rival, i);
            lead = Greater(lead, -sum & dominates & isFeasible);
        }

        Lead = -Least(-lead);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LeastWorth()
    {
        var least = Vector512<double>.Zero;
        for (var i = 0; i < _end; i += Width)
        {
            least = Lesser(least, Load(_worth, i));
        }

        return Least(least);
    }

    private void Place(int slot)
    {
        for (var j = 0; j < objectives; j++)
        {
            _scaled[(j * _stride) + slot] = _own[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rank(int slot)
    {
        for (var j = 0; j < objectives; j++)
        {
            _own[j] = Scaled(slot, j);
        }

        (_worth[slot], _rival[slot]) = Nearest(except: slot);
    }

    // Without a rival, the worth is the greatest finite one and the rival -1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Worth, double Rival) Nearest(int except = -1)
    {
        var (zero, skipped) = (Vector512<double>.Zero, Vector512.Create((double)except));
        var (least, where, places) = (Vector512.Create(1e30), Vector512.Create(-1.0), Indices);
        var (own, scaled, stride) = (_own, _scaled, _stride);
        for (var i = 0; i < _end; i += Width, places += Vector512.Create((double)Width))
        {
            var (squares, most) = (zero, Vector512.Create(double.NegativeInfinity));
            for (var j = 0; j < own.Length; j++)
            {
                var behind = Load(scaled, (j * stride) + i) - Vector512.Create(own[j]);
                var positive = behind & Vector512.GreaterThan(behind, zero);
                (squares, most) = (squares + (positive * positive), Greater(most, behind));
            }

            var worth = squares + (most & Vector512.LessThan(most, zero));
            var isNearer = Vector512.AndNot(Vector512.LessThan(worth, least), Vector512.Equals(places, skipped));
            (least, where) = (Vector512.ConditionalSelect(isNearer, worth, least), Vector512.ConditionalSelect(isNearer, places, where));
        }

        return PlaceOfLeast(least, where);
    }
}
