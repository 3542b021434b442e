using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Bowls and valleys, each as a <see cref="Landscape"/>.</summary>
internal static class Unimodal
{
    /// <summary>Σ z².</summary>
    public static double Sphere(in Displacement z) => Folds.Sum<Square>(z);

    /// <summary>Σ ⌊z + ½⌋².</summary>
    public static double Step(in Displacement z) => Folds.Sum<RoundedSquare>(z);

    /// <summary>Σ i·z⁴.</summary>
    public static double Quartic(in Displacement z) => Folds.Sum<WeightedFourth>(z);

    /// <summary>Σ 100 (x[i+1] − x[i]²)² + (x[i] − 1)², with x = z + 1.</summary>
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

    /// <summary>max |z|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel221(in Displacement z)
    {
        var eight = Folds.Apply(default(Largest), z).Bits;
        var four = Vector256.Max(eight.GetLower(), eight.GetUpper());
        var two = Vector128.Max(four.GetLower(), four.GetUpper());
        return BitConverter.Int64BitsToDouble(Math.Max(two[0], two[1]));
    }

    /// <summary>Σ |z| + Π |z|. From about 550 variables on, that exceeds the largest double in most of the box, and stops there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Schwefel222(in Displacement z)
    {
        var fold = Folds.Apply(new SumAndProduct(), z);
        return Math.Min(Lanes.Sum(fold.Sum) + fold.Product(), double.MaxValue);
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
            return (Vector512<double>.Indices + Vector512.Create(block.Index + 1.0)) * (square * square);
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
    private struct Largest : IFold
    {
        public Vector512<long> Bits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Block block) => Bits = Vector512.Max(Bits, Vector512.Abs(block.Z).AsInt64());
    }

    // The product keeps its powers of two apart, so that no part of it overflows or vanishes where the whole would not.
    private struct SumAndProduct() : IFold
    {
        public Vector512<double> Sum;

        private const int FractionBits = 52;
        private const long Bias = 1023;

        private Vector512<double> _significand = Vector512<double>.One;
        private Vector512<long> _exponent;
        private Vector512<long> _vanished;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Block block)
        {
            var size = Vector512.Abs(block.Z);
            var product = (_significand * Vector512.ConditionalSelect(block.Live, size, Vector512<double>.One)).AsInt64();
            var biased = product >>> FractionBits;
            Sum += size;
            _exponent += biased - Vector512.Create(Bias);
            _vanished |= Vector512.Equals(biased, Vector512<long>.Zero);
            _significand = (product & Vector512.Create((1L << FractionBits) - 1)).AsDouble() | Vector512<double>.One;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double Product()
        {
            var four = _significand.GetLower() * _significand.GetUpper();
            var two = four.GetLower() * four.GetUpper();
            var exponent = int.CreateSaturating(Vector512.Sum(_exponent));
            return _vanished == Vector512<long>.Zero ? Math.ScaleB(two[0] * two[1], exponent) : 0;
        }
    }
}
