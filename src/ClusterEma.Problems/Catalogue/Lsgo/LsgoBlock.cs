using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Problems.Catalogue.Cec2017;

namespace ClusterEma.Problems.Catalogue.Lsgo;

/// <summary>One term of a function: its basis at some of the variables, taken from an origin and perhaps rotated.</summary>
internal sealed class LsgoBlock(Basis basis, int[] places, double[] origin, Rotation? rotation, double weight)
{
    // By place in the block: the strength of the asymmetry, and the factor that spoils the conditioning.
    private readonly double[] _asymmetry = Ramp(places.Length, t => 0.2 * t);
    private readonly double[] _factors = Ramp(places.Length, t => Portable.Pow(10, basis == Basis.Elliptic ? 6 * t : t / 2));

    public int Size => places.Length;

    /// <summary>Puts the point's offset from the origin into a buffer, and returns whether that held another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Displace(ReadOnlySpan<double> point, Span<double> offset)
    {
        var hasChanged = false;
        for (var i = 0; i < places.Length; i++)
        {
            var difference = point[places[i]] - origin[i];
            hasChanged |= difference != offset[i];
            offset[i] = difference;
        }

        return hasChanged;
    }

    /// <summary>Both are a <see cref="Frame.Buffer"/>. The offset ends in zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Value(double[] offset, double[] scratch)
    {
        rotation?.Multiply(offset, scratch);
        var z = rotation is null ? offset : scratch;
        return weight * basis switch
        {
            Basis.Elliptic => Elliptic(z),
            Basis.Rastrigin or Basis.Ackley => Periodic(z),
            Basis.Schwefel => Schwefel(z, scratch),
            Basis.Rosenbrock => Rosenbrock(z),
            _ => Algebra.Dot(z.AsSpan(0, Lanes.Padded(Size)), z.AsSpan(0, Lanes.Padded(Size))),
        };
    }

    private static double[] Ramp(int size, Func<double, double> of) =>
        [.. Enumerable.Range(0, Lanes.Padded(size)).Select(i => i < size ? of((double)i / (size - 1)) : 0)];

    // The suite's T_osz, and the logarithm of its size.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector512<double> Value, Vector512<double> Log) Oscillated(Vector512<double> z)
    {
        var (log, isPositive) = (Elementary.Log(Vector512.Abs(z)), Vector512.GreaterThan(z, Vector512<double>.Zero));
        var a = Vector512.ConditionalSelect(isPositive, Vector512.Create(10.0), Vector512.Create(5.5));
        var b = Vector512.ConditionalSelect(isPositive, Vector512.Create(7.9), Vector512.Create(3.1));
        var ripple = 0.049 * (Elementary.Sin(a * log) + Elementary.Sin(b * log));
        return (z * Elementary.Exp(ripple), log + ripple);
    }

    // T_asy after T_osz.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector512<double> Skewed(double[] z, int i)
    {
        var (value, log) = Oscillated(Lanes.Load(z, i));
        var positive = value & Vector512.GreaterThan(value, Vector512<double>.Zero);
        return value * Elementary.Exp(Lanes.Load(_asymmetry, i) * Vector512.Sqrt(positive) * log);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Elliptic(double[] z)
    {
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < Size; i += Lanes.Width)
        {
            var value = Oscillated(Lanes.Load(z, i)).Value;
            sum += Lanes.Load(_factors, i) * value * value;
        }

        return Lanes.Sum(sum);
    }

    // Written with 1 − cos 2πy = 2 sin² πy, so that both are exactly 0 at the origin.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Periodic(double[] z)
    {
        Vector512<double> squares = default, waves = default;
        for (var i = 0; i < Size; i += Lanes.Width)
        {
            var y = Skewed(z, i) * Lanes.Load(_factors, i);
            (squares, waves) = (squares + (y * y), waves + Trigonometry.SinPiSquared(y));
        }

        return basis == Basis.Rastrigin
            ? Lanes.Sum(squares) + (20 * Lanes.Sum(waves))
            : (20 * (1 - Portable.Exp(-0.2 * Math.Sqrt(Lanes.Sum(squares) / Size))))
                + (Math.E * (1 - Portable.Exp(-2 * Lanes.Sum(waves) / Size)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Schwefel(double[] z, double[] skewed)
    {
        for (var i = 0; i < Size; i += Lanes.Width)
        {
            Lanes.Store(Skewed(z, i), skewed, i);
        }

        var (running, sum) = (0.0, 0.0);
        foreach (var value in skewed.AsSpan(0, Size))
        {
            running += value;
            sum += running * running;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Rosenbrock(double[] z)
    {
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < Size - 1; i += Lanes.Width)
        {
            var own = Lanes.Load(z, i);
            var (valley, slope) = ((own * own) - Lanes.Load(z, i + 1), own - Vector512<double>.One);
            sum += ((100 * valley * valley) + (slope * slope)) & Lanes.First(Size - 1 - i);
        }

        return Lanes.Sum(sum);
    }
}
