using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>Orders members by violation, then cost, then index. The arrays hold no NaN and are padded to whole vectors with +∞.</summary>
internal sealed class Ranker
{
    // Counting the better members for each takes quadratic time but has no branch to mispredict, so it beats a sort up to here.
    private const int LargestCounted = 256;

    private readonly double[] _costs;
    private readonly double[] _violations;
    private readonly int _size;
    private readonly int[] _tied;
    private readonly long[] _cheaper;
    private readonly Comparison<int> _compare;

    public Ranker(double[] costs, double[] violations, int size)
    {
        (_costs, _violations, _size, _tied) = (costs, violations, size, new int[size]);
        _cheaper = new long[Lanes.Padded(size)];
        _compare = (a, b) => (violations[a], costs[a], a).CompareTo((violations[b], costs[b], b));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rank(Span<int> ranking)
    {
        if (_size > LargestCounted)
        {
            ranking.Sort(_compare);
            return;
        }

        // Members that tie have equally many ahead of them, and take the following places in the order of their indices.
        Array.Clear(_tied);
        var allFeasible = !_violations.AsSpan(0, _size).ContainsAnyExcept(0);
        for (var first = 0; allFeasible && first < _size; first += Lanes.Width)
        {
            CountCheaper(first);
        }

        for (var member = 0; member < _size; member++)
        {
            var ahead = allFeasible ? (int)_cheaper[member] : Better(member);
            ranking[ahead + _tied[ahead]++] = member;
        }
    }

    // For eight members at once. A comparison that holds is −1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountCheaper(int first)
    {
        var (own, ahead) = (Lanes.Load(_costs, first), Vector512<long>.Zero);
        foreach (var cost in _costs.AsSpan(0, _size))
        {
            ahead -= Vector512.LessThan(Vector512.Create(cost), own).AsInt64();
        }

        ahead.CopyTo(_cheaper, first);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Better(int member)
    {
        var (cost, violation, ahead) = (Vector512.Create(_costs[member]), Vector512.Create(_violations[member]), 0);
        for (var i = 0; i < _costs.Length; i += Lanes.Width)
        {
            var others = Lanes.Load(_violations, i);
            var better = Vector512.LessThan(others, violation)
                | (Vector512.Equals(others, violation) & Vector512.LessThan(Lanes.Load(_costs, i), cost));
            ahead += BitOperations.PopCount(better.ExtractMostSignificantBits());
        }

        return ahead;
    }
}
