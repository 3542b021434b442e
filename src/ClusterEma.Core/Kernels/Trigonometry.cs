using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>Periodic functions of πx, for which subtracting whole periods is exact. NaN and the infinities give NaN.</summary>
internal static class Trigonometry
{
    /// <summary>sin²(πx), within 2e-15 of its own size. It gives 1 − cos 2πx = 2 sin²(πx) without cancellation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> SinPiSquared(Vector512<double> x)
    {
        // The series of sin(πr)/r in r², economized by Chebyshev polynomials for |r| ≤ 1/2. Pairs of terms run in parallel.
        var r = x - Vector512.Round(x);
        var s = r * r;
        var s2 = s * s;
        var high = Line(0.08214588657312355, -0.007370430506093225, s) + (s2 * (Line(0.00046629981702308817, -2.1903499125519212e-05, s)
            + (s2 * 7.697847275590284e-07)));
        var low = Line(3.141592653589793, -5.167712780049969, s) + (s2 * Line(2.5501640398773007, -0.599264529318946, s));
        var sine = r * (low + (s2 * s2 * high));
        return sine * sine;
    }

    /// <inheritdoc cref="SinPiSquared(Vector512{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SinPiSquared(double x) => SinPiSquared(Vector512.Create(x)).ToScalar();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Line(double constant, double slope, Vector512<double> s) => Vector512.Create(constant) + (slope * s);
}
