using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using static ClusterEma.Kernels.Trigonometry;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Functions with many local minima, each as a <see cref="Landscape"/>. They take 1 − cos 2a as 2 sin² a.</summary>
internal static class Multimodal
{
    /// <summary>Σ z² − 10 cos 2πz + 10.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Rastrigin(in Displacement z) => Folds.Sum<RippledSquare>(z);

    /// <summary>20 + e − 20 exp(−0.2 √(Σ z²/n)) − exp(Σ cos(2πz)/n).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Ackley(in Displacement z) =>
        (20 * Rise(0.2 * Math.Sqrt(Unimodal.Sphere(z) / z.Length))) + (Math.E * Rise(2 * Folds.Sum<Ripple>(z) / z.Length));

    /// <summary>1 + Σ z²/4000 − Π cos(z/√i).</summary>
    public static Landscape Griewank(int dimension)
    {
        double[] frequencies = [.. Enumerable.Range(1, Lanes.Padded(dimension)).Select(i => 1 / (Math.Tau * Math.Sqrt(i)))];
        return (in z) => (Unimodal.Sphere(z) / 4000) + Folds.Apply<CosineProduct, Vector512<double>>(new(frequencies), z);
    }

    /// <summary>π/n {10 sin²(πy[1]) + Σ (y[i] − 1)² (1 + 10 sin²(πy[i+1])) + (y[n] − 1)²} + Σ u(z − 1, 10), y = 1 + z/4.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Penalized1(in Displacement z)
    {
        var last = z[^1] / 4;
        return (Math.PI / z.Length * ((10 * SinPiSquared(z[0] / 4)) + Folds.Sum<SlowLink>(z) + (last * last))) + Folds.Sum<WideWalls>(z);
    }

    /// <summary>0.1 {sin²(3πz[1]) + Σ z[i]² (1 + sin²(3πz[i+1])) + z[n]² (1 + sin²(2πz[n]))} + Σ u(z + 1, 5).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Penalized2(in Displacement z)
    {
        var last = z[^1];
        var ends = SinPiSquared(3 * z[0]) + (last * last * (1 + SinPiSquared(2 * last)));
        return (0.1 * (ends + Folds.Sum<FastLink>(z))) + Folds.Sum<NarrowWalls>(z);
    }

    // 1 − exp(−a). double.ExpM1 would lose the digits of a small a: it subtracts 1 from Exp.
    private static double Rise(double a)
    {
        var tanh = Math.Tanh(a / 2);
        return 2 * tanh / (1 + tanh);
    }

    // The penalty u(x, a) = 100 (|x| − a)⁴ beyond ±a.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> Walls(Vector512<double> x, double a)
    {
        var beyond = Vector512.Abs(x) - Vector512.Create(a);
        var square = (beyond * beyond) & Vector512.GreaterThan(beyond, Vector512<double>.Zero);
        return 100 * (square * square);
    }

    private readonly struct Ripple : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => SinPiSquared(block.Z);
    }

    private readonly struct RippledSquare : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => (block.Z * block.Z) + (20 * SinPiSquared(block.Z));
    }

    private readonly struct SlowLink : ITerm
    {
        public static bool IsChained => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) =>
            0.0625 * (block.Z * block.Z) * (Vector512<double>.One + (10 * SinPiSquared(0.25 * block.Next)));
    }

    private readonly struct FastLink : ITerm
    {
        public static bool IsChained => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => block.Z * block.Z * (Vector512<double>.One + SinPiSquared(3 * block.Next));
    }

    private readonly struct WideWalls : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => Walls(block.Z - Vector512<double>.One, 10);
    }

    private readonly struct NarrowWalls : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => Walls(block.Z + Vector512<double>.One, 5);
    }

    // Keeps 1 minus the product, which stays accurate where every cosine is nearly 1.
    private readonly struct CosineProduct(double[] frequencies) : IFold<Vector512<double>>
    {
        public Vector512<double> Start => Vector512<double>.Zero;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> Add(Vector512<double> state, Block block)
        {
            var deficit = 2 * SinPiSquared(block.Z * Vector512.Create(frequencies, block.Index));
            return deficit + (state * (Vector512<double>.One - deficit));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Finish(Vector512<double> state)
        {
            var four = state.GetLower() + (state.GetUpper() * (Vector256<double>.One - state.GetLower()));
            var two = four.GetLower() + (four.GetUpper() * (Vector128<double>.One - four.GetLower()));
            return two[0] + (two[1] * (1 - two[0]));
        }
    }
}
