using System.Runtime.CompilerServices;
using ClusterEma.Kernels;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>The basic functions without periodic terms. Each applies its own scale to the coordinates.</summary>
internal static class SmoothFunctions
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weighted(in Coordinates z, double[] weights)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = z.Load(i);
            sum += Lanes.Load(weights, i) * u * u;
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Zakharov(in Coordinates z, double[] places)
    {
        V squares = default, moments = default;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = z.Load(i);
            squares += u * u;
            moments += Lanes.Load(places, i) * u;
        }

        var s = 0.5 * Lanes.Sum(moments);
        return Lanes.Sum(squares) + (s * s * (1 + (s * s)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Rosenbrock(in Coordinates z)
    {
        var (leading, trailing, sum) = (z.Leading, z.Trailing, V.Zero);
        for (var i = 0; i < leading.Count; i += Lanes.Width)
        {
            sum += Valley(0.02048 * leading.Load(i), 0.02048 * trailing.Load(i));
        }

        return Lanes.Sum(sum);
    }

    /// <summary>Rosenbrock's term, written around its optimum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static V Valley(V u, V next)
    {
        var across = (u * u) + u + u - next;
        return (100 * across * across) + (u * u);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double HappyCat(in Coordinates z)
    {
        var (r, t) = Moments(z);
        return Math.Sqrt(Math.Sqrt(Math.Abs(r - z.Count))) + (((r / 2) + t) / z.Count) + 0.5;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double HGBat(in Coordinates z)
    {
        var (r, t) = Moments(z);
        return Math.Sqrt(Math.Abs((r * r) - (t * t))) + (((r / 2) + t) / z.Count) + 0.5;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Squares, double Sum) Moments(in Coordinates z)
    {
        V squares = default, sum = default;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = ((0.05 * z.Load(i)) - V.One) & z.Live(i);
            squares += u * u;
            sum += u;
        }

        return (Lanes.Sum(squares), Lanes.Sum(sum));
    }
}
