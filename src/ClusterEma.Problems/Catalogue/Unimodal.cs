using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Functions with one basin, each as a <see cref="Landscape"/>.</summary>
internal static class Unimodal
{
    /// <summary>Σ z².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sphere(in Displacement z) => Folds.Sum<Square>(z);

    /// <summary>Σ ⌊z + ½⌋².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Step(in Displacement z) => Folds.Sum<RoundedSquare>(z);

    /// <summary>Σ i·z⁴.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Quartic(in Displacement z) => Folds.Sum<WeightedFourth>(z);

    /// <summary>Σ 100 (x[i+1] − x[i]²)² + (x[i] − 1)², with x = z + 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Rosenbrock(in Displacement z) => Folds.Sum<Valley>(z);

    /// <summary>Σ (z[1] + … + z[i])². Each running sum needs the one before it, so this one is scalar.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel12(in Displacement z)
    {
        var (running, total) = (0.0, 0.0);
        for (var i = 0; i < z.Length; i++)
        {
            running += z[i];
            total += running * running;
        }

        return total;
    }

    /// <summary>Σ |z|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel220(in Displacement z) => Folds.Sum<Size>(z);

    /// <summary>max |z|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel221(in Displacement z) => Folds.Apply<Largest, Vector512<long>>(default, z);

    /// <summary>Σ |z| + Π |z|. It stops at the largest double, which most of the box exceeds from about 550 variables on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel222(in Displacement z) =>
        Math.Min(Folds.Sum<Size>(z) + Folds.Apply<Product, Scaled>(default, z), double.MaxValue);

    private readonly struct Size : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => Vector512.Abs(block.Z);
    }

    private readonly struct Square : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => block.Z * block.Z;
    }

    private readonly struct RoundedSquare : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block)
        {
            var rounded = Vector512.Floor(block.Z + Vector512.Create(0.5));
            return rounded * rounded;
        }
    }

    private readonly struct WeightedFourth : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block)
        {
            var square = block.Z * block.Z;
            return (Lanes.Indices + Vector512.Create(block.Index + 1.0)) * (square * square);
        }
    }

    private readonly struct Valley : ITerm
    {
        public static bool IsChained => true;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block)
        {
            var across = block.Next - (block.Z * (block.Z + Vector512.Create(2.0)));
            return (100 * (across * across)) + (block.Z * block.Z);
        }
    }

    // Absolute values have the order of their bits, and NaN comes last.
    private readonly struct Largest : IFold<Vector512<long>>
    {
        public Vector512<long> Start => Vector512<long>.Zero;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<long> Add(Vector512<long> state, Block block) => Vector512.Max(state, Vector512.Abs(block.Z).AsInt64());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Finish(Vector512<long> state)
        {
            var four = Vector256.Max(state.GetLower(), state.GetUpper());
            var two = Vector128.Max(four.GetLower(), four.GetUpper());
            return BitConverter.Int64BitsToDouble(Math.Max(two[0], two[1]));
        }
    }

    // The product keeps its exponent separately, so that no part of it overflows or vanishes where the whole would not.
    private readonly record struct Scaled(Vector512<double> Significands, Vector512<long> Exponents);

    private readonly struct Product : IFold<Scaled>
    {
        private const int FractionBits = 52;
        private const long Bias = 1023;

        // An exponent for 0 that the other factors of the longest point cannot make up for.
        private const long Vanished = -1L << 36;

        public Scaled Start => new(Vector512<double>.One, Vector512<long>.Zero);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Scaled Add(Scaled state, Block block)
        {
            var bits = (state.Significands * (Vector512.Abs(block.Z) | Vector512.AndNot(Vector512<double>.One, block.Live))).AsInt64();
            var biased = bits >>> FractionBits;
            var exponents = (biased - Vector512.Create(Bias)) + (Vector512.Equals(biased, default) & Vector512.Create(Vanished));
            var fractions = bits & Vector512.Create((1L << FractionBits) - 1);
            return new(fractions.AsDouble() | Vector512<double>.One, state.Exponents + exponents);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Finish(Scaled state)
        {
            var four = state.Significands.GetLower() * state.Significands.GetUpper();
            var two = four.GetLower() * four.GetUpper();
            return Math.ScaleB(two[0] * two[1], int.CreateSaturating(Vector512.Sum(state.Exponents)));
        }
    }
}
