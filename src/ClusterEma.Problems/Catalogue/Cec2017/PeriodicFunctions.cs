using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using V = System.Runtime.Intrinsics.Vector512<double>;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>The basic functions with periodic terms. Each applies its own scale, and writes 1 − cos 2πu as 2 sin² πu.</summary>
internal static class PeriodicFunctions
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Rastrigin(in Coordinates z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = 0.0512 * z.Load(i);
            sum += (u * u) + (20 * Trigonometry.SinPiSquared(u));
        }

        return Lanes.Sum(sum);
    }

    /// <summary>The periodic part of Lunacek's function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Cosines(in Coordinates z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            sum += Trigonometry.SinPiSquared(z.Load(i));
        }

        return 20 * Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Levy(in Coordinates z)
    {
        var (leading, sum) = (z.Leading, V.Zero);
        for (var i = 0; i < leading.Count; i += Lanes.Width)
        {
            var u = 0.25 * (leading.Load(i) - V.One);
            sum += (u * u * (V.One + (10 * Trigonometry.SinPiSquared(u + Vector512.Create(1 / Math.PI))))) & leading.Live(i);
        }

        var (first, last) = ((z[0] - 1) / 4, (z[z.Count - 1] - 1) / 4);
        var ends = Trigonometry.SinPiSquared(Vector512.Create(first).WithElement(1, 2 * last));
        return ends[0] + Lanes.Sum(sum) + (last * last * (1 + ends[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel(in Coordinates z)
    {
        var (sum, edge, wall) = (V.Zero, Vector512.Create(500.0), 1 / (10000.0 * z.Count));
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = (10 * z.Load(i)) + Vector512.Create(420.9687462275036);
            var size = Vector512.Abs(u);
            var outside = Vector512.GreaterThan(size, edge);

            // 0.002 is rounded up, so just below a multiple of 500 the quotient can be one too large.
            var rest = size - (edge * Vector512.Floor(size * 0.002));
            rest += edge & Vector512.LessThan(rest, V.Zero);
            var r = Vector512.ConditionalSelect(outside, edge - rest, size);
            var wave = (r * Elementary.Sin(Vector512.Sqrt(r))) ^ (u & Vector512.Create(-0.0));
            var excess = (size - edge) & outside;
            sum += (Vector512.Create(418.9828872724338) - wave + (wall * excess * excess)) & z.Live(i);
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Ackley(in Coordinates z)
    {
        V squares = default, waves = default;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = z.Load(i);
            squares += u * u;
            waves += Trigonometry.SinPiSquared(u);
        }

        var funnel = -0.2 * Math.Sqrt(Lanes.Sum(squares) / z.Count);
        var powers = Elementary.Exp(Vector512.Create(funnel).WithElement(1, -2 * Lanes.Sum(waves) / z.Count));
        return (20 * (1 - powers[0])) + (Math.E * (1 - powers[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Griewank(in Coordinates z, double[] frequencies)
    {
        var (squares, product) = (V.Zero, V.One);
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = z.Load(i);
            squares += u * u;
            product *= Elementary.Cos(u * Lanes.Load(frequencies, i));
        }

        var four = product.GetLower() * product.GetUpper();
        return 1 - (four[0] * four[1] * (four[2] * four[3])) + (Lanes.Sum(squares) * (36 / 4000.0));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Weierstrass(in Coordinates z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var u = 0.005 * z.Load(i);
            var (height, frequency) = (2.0, 1.0);
            for (var m = 0; m <= 20; m++, height *= 0.5, frequency *= 3)
            {
                sum += height * Trigonometry.SinPiSquared(frequency * u);
            }
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Katsuura(in Coordinates z, double[] places)
    {
        var logarithms = V.Zero;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var (u, teeth, height) = (0.1 * z.Load(i), V.Zero, 0.5);
            for (var m = 1; m <= 32; m++, height *= 0.5, u += u)
            {
                teeth += height * Vector512.Abs(u - Vector512.Round(u));
            }

            logarithms += Elementary.Log(V.One + (Lanes.Load(places, i) * teeth));
        }

        double n = z.Count;
        var exponent = 10 * Elementary.Exp(-1.2 * Elementary.Log(Vector512.Create(n)));
        return 10 / (n * n) * (Elementary.Exp(exponent * Lanes.Sum(logarithms)).ToScalar() - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double GrieRosen(in Coordinates z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var t = SmoothFunctions.Valley(0.05 * z.Load(i), 0.05 * z.LoadNext(i));
            sum += (t * t * (1 / 4000.0)) + (V.One - Elementary.Cos(t));
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schaffer6(in Coordinates z)
    {
        var (sum, half) = (V.Zero, Vector512.Create(0.5));
        for (var i = 0; i < z.Count; i += Lanes.Width)
        {
            var (u, next) = (z.Load(i), z.LoadNext(i));
            var q = (u * u) + (next * next);
            var damping = V.One + (0.001 * q);
            sum += half + ((Trigonometry.SinPiSquared(Vector512.Sqrt(q) * (1 / Math.PI)) - half) / (damping * damping));
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schaffer7(in Coordinates z)
    {
        var (leading, trailing, sum) = (z.Leading, z.Trailing, V.Zero);
        for (var i = 0; i < leading.Count; i += Lanes.Width)
        {
            var (u, next) = (leading.Load(i), trailing.Load(i));
            var q = (u * u) + (next * next);
            var fifthRoot = Elementary.Exp(0.1 * Elementary.Log(q));
            sum += Vector512.Sqrt(Vector512.Sqrt(q)) * (V.One + Trigonometry.SinPiSquared(fifthRoot * (50 / Math.PI)));
        }

        var mean = Lanes.Sum(sum) / Math.Max(leading.Count, 1);
        return mean * mean;
    }
}
