using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using static ClusterEma.Kernels.Trigonometry;

namespace ClusterEma.Problems.Catalogue;

/// <summary>The scalable functions that the SETO paper adds, each as a <see cref="Landscape"/>.</summary>
internal static class SetoLandscapes
{
    /// <summary>Σ (z[i]²)^(z[i+1]² + 1) + (z[i+1]²)^(z[i]² + 1).</summary>
    public static double Brown(in Displacement z)
    {
        var sum = 0.0;
        for (var i = 1; i < z.Length; i++)
        {
            var (a, b) = (Square(z[i - 1]), Square(z[i]));
            sum += Math.Pow(a, b + 1) + Math.Pow(b, a + 1);
        }

        return sum;
    }

    public static double DixonPriceOptimum(int index) => Math.Pow(2, Math.ScaleB(1, -index) - 1);

    /// <summary>(x[1] − 1)² + Σ i (2x[i]² − x[i−1])², with x = z + o for the optimum o. It simplifies, as 2 o[i]² = o[i−1].</summary>
    public static Landscape DixonPrice(int dimension)
    {
        double[] optimum = [.. Enumerable.Range(0, dimension).Select(DixonPriceOptimum)];
        return (in z) =>
        {
            var sum = Square(z[0]);
            for (var i = 1; i < z.Length; i++)
            {
                sum += (i + 1) * Square((2 * z[i] * (z[i] + (2 * optimum[i]))) - z[i - 1]);
            }

            return sum;
        };
    }

    /// <summary>Σ (a + 10b)² + 5 (c − d)² + (b − 2c)⁴ + 10 (a − d)⁴ over whole blocks of four.</summary>
    public static double PowellSingular(in Displacement z)
    {
        var sum = 0.0;
        for (var i = 0; i + 3 < z.Length; i += 4)
        {
            var (a, b, c, d) = (z[i], z[i + 1], z[i + 2], z[i + 3]);
            sum += Square(a + (10 * b)) + (5 * Square(c - d)) + Square(Square(b - (2 * c))) + (10 * Square(Square(a - d)));
        }

        return sum;
    }

    /// <summary>Σ |z[i]|^(i+1). It stops at the largest double, which a shift can exceed.</summary>
    public static double PowellSum(in Displacement z) => Capped(Sum(z, (v, i) => Math.Pow(Math.Abs(v), i + 1)));

    /// <summary>Σ z¹⁰.</summary>
    public static double Schwefel223(in Displacement z) => Folds.Sum<Tenth>(z);

    /// <summary>Σ i·z².</summary>
    public static double SumSquares(in Displacement z) => Folds.Sum<WeightedSquare>(z);

    /// <summary>Σ |z sin z + 0.1 z|.</summary>
    public static double Alpine1(in Displacement z) => Sum(z, (v, _) => Math.Abs(v * (Math.Sin(v) + 0.1)));

    /// <summary>1 + Σ sin² z − 0.1 exp(−Σ z²).</summary>
    public static double Periodic(in Displacement z) => 1 + Folds.Sum<SineSquared>(z) - (0.1 * Bell(z));

    /// <summary>1 − cos 2πr + 0.1 r, r = √(Σ z²).</summary>
    public static double Salomon(in Displacement z)
    {
        var radius = Math.Sqrt(Unimodal.Sphere(z));
        return (2 * SinPiSquared(radius)) + (0.1 * radius);
    }

    /// <summary>1 + Σ 8 sin²(7z[i]²) + 6 sin²(14z[1]²) + z[i]².</summary>
    public static double Trigonometric2(in Displacement z) =>
        1 + Folds.Sum<Chirp>(z) + (6.0 * z.Length * Square(Math.Sin(14 * Square(z[0]))));

    /// <summary>Σ |z| · exp(−Σ sin z²). It stops at the largest double.</summary>
    public static double XinSheYang2(in Displacement z) => Capped(Unimodal.Schwefel220(z) * Math.Exp(-Sum(z, (v, _) => Math.Sin(v * v))));

    /// <summary>exp(−Σ (z/15)¹⁰) − 2 exp(−Σ z²) Π cos² z.</summary>
    public static double XinSheYang3(in Displacement z)
    {
        var well = 2 * Bell(z);
        for (var i = 0; i < z.Length && well > 0; i++)
        {
            well *= Square(Math.Cos(z[i]));
        }

        const double FifteenToTheTenth = 576_650_390_625;
        return Math.Exp(-Schwefel223(z) / FifteenToTheTenth) - well;
    }

    /// <summary>(Σ sin² z − exp(−Σ z²)) exp(−Σ sin² √|z|).</summary>
    public static double XinSheYang4(in Displacement z) => (Folds.Sum<SineSquared>(z) - Bell(z)) * Math.Exp(-Folds.Sum<RootRipple>(z));

    public static double Square(double x) => x * x;

    private static double Bell(in Displacement z) => Math.Exp(-Unimodal.Sphere(z));

    private static double Capped(double value) => Math.Min(value, double.MaxValue);

    // For terms without a vector form. They count from 1.
    private static double Sum(in Displacement z, Func<double, int, double> term)
    {
        var sum = 0.0;
        for (var i = 0; i < z.Length; i++)
        {
            sum += term(z[i], i + 1);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> SinSquared(Vector512<double> radians) => SinPiSquared(1 / Math.PI * radians);

    private readonly struct Tenth : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block)
        {
            var square = block.Z * block.Z;
            var fourth = square * square;
            return fourth * fourth * square;
        }
    }

    private readonly struct WeightedSquare : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) =>
            (Lanes.Indices + Vector512.Create(block.Index + 1.0)) * (block.Z * block.Z);
    }

    private readonly struct SineSquared : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => SinSquared(block.Z);
    }

    private readonly struct RootRipple : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => SinSquared(Vector512.Sqrt(Vector512.Abs(block.Z)));
    }

    private readonly struct Chirp : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector512<double> Of(Block block) => (8 * SinSquared(7 * (block.Z * block.Z))) + (block.Z * block.Z);
    }
}
