using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>Measures of padded rows.</summary>
internal static class Geometry
{
    /// <summary>The Euclidean distance, with each coordinate in units of its range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double RelativeDistance(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        b = Moves.Fit(b, a);
        lower = Moves.Fit(lower, a);
        upper = Moves.Fit(upper, a);
        var sum = Vector512<double>.Zero;
        for (var i = 0; i <= a.Length - Width; i += Width)
        {
            var range = Load(upper, i) - Load(lower, i);
            var part = ((Load(a, i) - Load(b, i)) / range) & Vector512.GreaterThan(range, Vector512<double>.Zero);
            sum += part * part;
        }

        return Math.Sqrt(Sum(sum));
    }
}
