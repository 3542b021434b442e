using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace ClusterEma.Problems.Catalogue.Stand;

/// <summary>The raw height of eight pairs.</summary>
internal delegate V Terrain(V x, V y);

/// <summary>The landscapes of the MQL5 test stand, as they were defined in June 2025.</summary>
internal static class Terrains
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V Hilly(V x, V y) =>
        (x * x) + (y * y) + (20 * (Trigonometry.SinPiSquared(x) + Trigonometry.SinPiSquared(y)))
        - (30 * Bump(x, y, 1, 0, 0.1)) + (200 * Bump(x, y, -0.47 * Math.PI, 0.2 * Math.PI, 0.1)) + (100 * Bump(x, y, 0.5, -0.5, 0.01))
        - (60 * Bump(x, y, 1.33, 2, 0.02)) - (40 * Bump(x, y, -1.3, -0.2, 0.5)) + (60 * Bump(x, y, 1.5, -1.5, 0.1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V Forest(V x, V y) =>
        Fourth(Spires(x, y) + (1.01 * Bump(x, y, -42, -43.5, 0.9)) + Bump(x, y, -40.2, -46, 0.3)) - (0.3 * Bump(x, y, -42.3, -46, 0.02));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static V Megacity(V x, V y) => Vector512.Floor(Fourth(Spires(x, y))) - Vector512.Floor(2 * Bump(x, y, -9.5, -7.5, 0.4));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static V Spires(V x, V y)
    {
        y -= Vector512.Create(2.0);
        var cusps = Vector512.Sqrt(Vector512.Abs(Elementary.Sin(x))) + Vector512.Sqrt(Vector512.Abs(Elementary.Sin(y)));
        return Elementary.Sin(Vector512.Sqrt(Vector512.Abs(x - Vector512.Create(1.13)) + Vector512.Abs(y))) + Elementary.Cos(cusps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static V Bump(V x, V y, double centreX, double centreY, double width)
    {
        x -= Vector512.Create(centreX);
        y -= Vector512.Create(centreY);
        return Elementary.Exp(((x * x) + (y * y)) * (-1 / width));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Fourth(V x) => x * x * (x * x);
}
