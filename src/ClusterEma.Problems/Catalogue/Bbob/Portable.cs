using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue.Bbob;

/// <summary>Elementary functions of one number that give the same bits on every processor.</summary>
internal static class Portable
{
    public static double Exp(double x) => Elementary.Exp(Vector512.Create(x)).ToScalar();

    public static double Log(double x) => Elementary.Log(Vector512.Create(x)).ToScalar();

    public static double Sin(double x) => Elementary.Sin(Vector512.Create(x)).ToScalar();

    /// <summary>The square of sin πx, which is half of 1 − cos 2πx without the cancellation.</summary>
    public static double SinPiSquared(double x) => Trigonometry.SinPiSquared(Vector512.Create(x)).ToScalar();

    /// <summary>For a base of at least 0. Zero gives zero.</summary>
    public static double Pow(double x, double exponent) => x == 0 ? 0 : Exp(exponent * Log(x));
}
