using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>Dense linear algebra on padded rows, in a fixed order of operations. A matrix is its rows, one after another.</summary>
internal static class Algebra
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        var sum = Vector512<double>.Zero;
        for (var i = 0; i <= a.Length - Width; i += Width)
        {
            sum += Load(a, i) * Load(b, i);
        }

        return Sum(sum);
    }

    /// <summary>target = keep·target + factor·other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Mix(Span<double> target, double keep, double factor, ReadOnlySpan<double> other)
    {
        other = other[..target.Length];
        for (var i = 0; i <= target.Length - Width; i += Width)
        {
            Store((keep * Load(target, i)) + (factor * Load(other, i)), target, i);
        }
    }

    /// <summary>target += Σ weights[k]·rows[k], where the rows are as long as the target.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddCombination(Span<double> target, ReadOnlySpan<double> weights, ReadOnlySpan<double> rows)
    {
        var stride = target.Length;
        rows = rows[..(weights.Length * stride)];
        var i = 0;

        // Two sums at a time hide the latency of an addition.
        for (; i <= stride - (2 * Width); i += 2 * Width)
        {
            var (first, second) = (Load(target, i), Load(target, i + Width));
            for (int k = 0, at = i; k < weights.Length; k++, at += stride)
            {
                var weight = Vector512.Create(weights[k]);
                first += weight * Load(rows, at);
                second += weight * Load(rows, at + Width);
            }

            Store(first, target, i);
            Store(second, target, i + Width);
        }

        if (i <= stride - Width)
        {
            var sum = Load(target, i);
            for (int k = 0, at = i; k < weights.Length; k++, at += stride)
            {
                sum += weights[k] * Load(rows, at);
            }

            Store(sum, target, i);
        }
    }

    /// <summary>target += Σ weights[k]·rows[k], where the rows begin <paramref name="stride"/> apart and may be longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddCombination(Span<double> target, ReadOnlySpan<double> weights, ReadOnlySpan<double> rows, int stride)
    {
        rows = rows[..(weights.IsEmpty ? 0 : ((weights.Length - 1) * stride) + target.Length)];
        var i = 0;
        for (; i <= target.Length - (4 * Width); i += 4 * Width)
        {
            var (a, b) = (Load(target, i), Load(target, i + Width));
            var (c, d) = (Load(target, i + (2 * Width)), Load(target, i + (3 * Width)));
            for (int k = 0, at = i; k < weights.Length; k++, at += stride)
            {
                var weight = Vector512.Create(weights[k]);
                a += weight * Load(rows, at);
                b += weight * Load(rows, at + Width);
                c += weight * Load(rows, at + (2 * Width));
                d += weight * Load(rows, at + (3 * Width));
            }

            Store(a, target, i);
            Store(b, target, i + Width);
            Store(c, target, i + (2 * Width));
            Store(d, target, i + (3 * Width));
        }

        for (; i <= target.Length - Width; i += Width)
        {
            var sum = Load(target, i);
            for (int k = 0, at = i; k < weights.Length; k++, at += stride)
            {
                sum += weights[k] * Load(rows, at);
            }

            Store(sum, target, i);
        }
    }
}
