using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>Elementary functions within a few roundings. Unlike the runtime's own, they give the same bits on every processor.</summary>
internal static class Elementary
{
    // Adding 1.5·2⁵² rounds to a whole number, and leaves that number in the low bits.
    private const double Rounder = 6755399441055744;

    // Cody and Waite's reduction: a constant in parts, of which all but the last multiply exactly by a small whole number.
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;
    private const double PiHigh = 2 * 1.57079632673412561417e+00;
    private const double PiMiddle = 2 * 6.07710050630396597660e-11;
    private const double PiLow = 2 * 2.02226624879595063154e-21;

    /// <summary>For radians up to 3e6; beyond, the error is that of rounding the argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Sin(Vector512<double> x)
    {
        var whole = (x * (1 / Math.PI)) + Vector512.Create(Rounder);
        var k = whole - Vector512.Create(Rounder);
        var r = x - (k * PiHigh) - (k * PiMiddle) - (k * PiLow);
        var s = r * r;
        var s2 = s * s;
        var s4 = s2 * s2;
        var low = Cubic(-1 / 6.0, 1 / 120.0, -1 / 5040.0, 1 / 362880.0, s, s2);
        var middle = Cubic(-1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0, s, s2);
        var high = Vector512.Create(-1 / 121645100408832000.0) + (s * (1 / 51090942171709440000.0));
        return (r + (r * s * (low + (s4 * (middle + (s4 * high)))))) ^ (whole.AsInt64() << 63).AsDouble();
    }

    /// <summary>For arguments up to 709. Below −300 it gives 0, which keeps slow subnormal numbers out of later products.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Exp(Vector512<double> x)
    {
        var vanishes = Vector512.LessThan(x, Vector512.Create(-300.0));
        x = Vector512.AndNot(x, vanishes);
        var whole = (x * 1.4426950408889634) + Vector512.Create(Rounder + 1023);
        var k = whole - Vector512.Create(Rounder + 1023);
        var r = x - (k * Ln2High) - (k * Ln2Low);
        var r2 = r * r;
        var r4 = r2 * r2;
        var low = Cubic(1, 1 / 2.0, 1 / 6.0, 1 / 24.0, r, r2);
        var middle = Cubic(1 / 120.0, 1 / 720.0, 1 / 5040.0, 1 / 40320.0, r, r2);
        var high = Cubic(1 / 362880.0, 1 / 3628800.0, 1 / 39916800.0, 1 / 479001600.0, r, r2);
        var series = Vector512<double>.One + (r * (low + (r4 * (middle + (r4 * high)))));
        return Vector512.AndNot(series * (whole.AsInt64() << 52).AsDouble(), vanishes);
    }

    /// <summary>For finite positive numbers. Zero and the subnormal numbers give about −709.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Log(Vector512<double> x)
    {
        // x = 2^k·m with m between √½ and √2, and ln m = 2 atanh r.
        var biased = (x.AsInt64() + Vector512.Create(0x3FF0000000000000 - 0x3FE6A09E667F3BCD)) >>> 52;
        var m = (x.AsInt64() - ((biased - Vector512.Create(1023L)) << 52)).AsDouble();
        var k = (biased.AsDouble() | Vector512.Create(Rounder)) - Vector512.Create(Rounder + 1023);
        var r = (m - Vector512<double>.One) / (m + Vector512<double>.One);
        var s = r * r;
        var s2 = s * s;
        var s4 = s2 * s2;
        var high = Cubic(2 / 11.0, 2 / 13.0, 2 / 15.0, 2 / 17.0, s, s2) + (s4 * (2 / 19.0));
        var series = Cubic(2 / 3.0, 2 / 5.0, 2 / 7.0, 2 / 9.0, s, s2) + (s4 * high);
        return (k * Ln2High) + (r + r + ((r * s * series) + (k * Ln2Low)));
    }

    /// <summary>The cosine of radians. Its error is absolute: about 4e-15, plus that of rounding the argument.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Cos(Vector512<double> x) =>
        Vector512<double>.One - (2 * Trigonometry.SinPiSquared(x * (0.5 / Math.PI)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Cubic(double a, double b, double c, double d, Vector512<double> x, Vector512<double> squared) =>
        Vector512.Create(a) + (b * x) + (squared * (Vector512.Create(c) + (d * x)));
}
