using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>Padded rows with a scale for each coordinate.</summary>
internal static class Scales
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> row, ReadOnlySpan<double> scales, Span<double> target)
    {
        row = row[..target.Length];
        scales = scales[..target.Length];
        for (var i = 0; i <= target.Length - Width; i += Width)
        {
            Store(Load(row, i) * Load(scales, i), target, i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(ReadOnlySpan<double> row, ReadOnlySpan<double> scales, Span<double> target)
    {
        row = row[..target.Length];
        scales = scales[..target.Length];
        for (var i = 0; i <= target.Length - Width; i += Width)
        {
            Store(Load(row, i) / Load(scales, i), target, i);
        }
    }

    /// <summary>s = √(keep·s² + Σ weights[k]·rows[k]²), but at least half of what it was, since weights may be negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MixSquares(Span<double> scales, double keep, ReadOnlySpan<double> weights, ReadOnlySpan<double> rows)
    {
        rows = rows[..(weights.Length * scales.Length)];
        for (var i = 0; i <= scales.Length - Width; i += Width)
        {
            var before = Load(scales, i) * Load(scales, i);
            var sum = keep * before;
            for (int k = 0, at = i; k < weights.Length; k++, at += scales.Length)
            {
                sum += weights[k] * Load(rows, at) * Load(rows, at);
            }

            Store(Vector512.Sqrt(Clamp(sum, (0.25 * before) + Vector512.Create(1e-200), Vector512.Create(1e200))), scales, i);
        }
    }

    /// <summary>
    /// Writes the point of the box at centre + size·step, where the box is the unit cube. A coordinate outside is mirrored at the bound,
    /// and the step is changed to match. True where that happened.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Place(
        ReadOnlySpan<double> centre, double size, Span<double> step, double[] lower, double[] upper, Span<double> point)
    {
        centre = centre[..point.Length];
        step = step[..point.Length];
        ReadOnlySpan<double> lowers = lower.AsSpan(0, point.Length), uppers = upper.AsSpan(0, point.Length);
        var (zero, one, moved) = (Vector512<double>.Zero, Vector512<double>.One, Vector512<double>.Zero);
        for (var i = 0; i <= point.Length - Width; i += Width)
        {
            var (middle, low, high) = (Load(centre, i), Load(lowers, i), Load(uppers, i));
            var wanted = middle + (size * Load(step, i));
            var inside = Vector512.Abs(wanted);
            inside = Clamp(Vector512.ConditionalSelect(Vector512.GreaterThan(inside, one), one + one - inside, inside), zero, one);
            var outside = ~Vector512.Equals(inside, wanted);
            moved |= outside;
            Store(Vector512.ConditionalSelect(outside, (inside - middle) * (1 / size), Load(step, i)), step, i);
            Store(Clamp(low + (inside * (high - low)), low, high), point, i);
        }

        return moved.ExtractMostSignificantBits() != 0;
    }
}
