using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>
/// Standard normal numbers by the Box–Muller transform, with series good to 1e-9 in place of the platform's log and sine.
/// </summary>
internal static class Gaussians
{
    /// <summary>Fills a buffer whose length is a whole number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<double> target, Generator random)
    {
        var wide = random.Wide;
        for (var i = 0; i <= target.Length - Width; i += 2 * Width)
        {
            var radius = Vector512.Sqrt(Vector512.Abs(2 * Log(Vector512<double>.One - wide.Uniform())));

            // A quarter of the angle, from [−π/4, π/4), doubled twice.
            var t = (wide.Uniform() - Vector512.Create(0.5)) * (Math.PI / 2);
            var q = t * t;
            var sin = t * Term(1, q, Term(-1.0 / 6, q, Term(1.0 / 120, q, Term(-1.0 / 5040, q, Vector512.Create(1.0 / 362880)))));
            var tail = Term(-1.0 / 720, q, Term(1.0 / 40320, q, Vector512.Create(-1.0 / 3628800)));
            var cos = Term(1, q, Term(-0.5, q, Term(1.0 / 24, q, tail)));
            (sin, cos) = (2 * sin * cos, (cos * cos) - (sin * sin));
            Store(radius * (2 * sin * cos), target, i);
            if (i + (2 * Width) <= target.Length)
            {
                Store(radius * ((cos * cos) - (sin * sin)), target, i + Width);
            }
        }

        random.Wide = wide;
    }

    // Elementary.Log's method with half of its terms, since a sample needs no more digits.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Log(Vector512<double> x)
    {
        const double TwoTo52 = 4503599627370496;
        var exponent = (x * 1.4142135623730951).AsUInt64() >>> 52;
        var m = (x.AsUInt64() - (exponent << 52) + Vector512<double>.One.AsUInt64()).AsDouble();
        var e = (exponent | Vector512.Create(TwoTo52).AsUInt64()).AsDouble() - Vector512.Create(TwoTo52 + 1023);
        var s = (m - Vector512<double>.One) / (m + Vector512<double>.One);
        var q = s * s;
        return (e * 0.6931471805599453) + (s * Term(2, q, Term(2.0 / 3, q, Term(2.0 / 5, q, Term(2.0 / 7, q, Vector512.Create(2.0 / 9))))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Term(double constant, Vector512<double> q, Vector512<double> rest) =>
        Vector512.Create(constant) + (q * rest);
}
