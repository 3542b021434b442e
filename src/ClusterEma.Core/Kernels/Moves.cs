using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>Computes eight new coordinates of a row. It reads only rows that <see cref="Moves"/> has checked for length.</summary>
internal interface IMove
{
    Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random);
}

/// <summary>Moves of a whole padded row. Each result is clamped to the box, and NaN becomes the lower bound.</summary>
internal static class Moves
{
    /// <summary>A uniform point of the box.</summary>
    public static void Scatter(Span<double> row, double[] lower, double[] upper, Generator random) =>
        Apply(new Uniform(Fit(lower, row), Fit(upper, row)), row, lower, upper, random);

    /// <summary>r·a + (1 − r)·b.</summary>
    public static void Blend(
        Span<double> row, ReadOnlySpan<double> a, ReadOnlySpan<double> b, double r, double[] lower, double[] upper, Generator random) =>
        Apply(new Between(Fit(a, row), Fit(b, row), r), row, lower, upper, random);

    /// <summary>x + gain·(r₁·(a − x) + r₂·(b − x)), with r₁ and r₂ drawn from [0, 1) for each coordinate.</summary>
    public static void Follow(
        Span<double> row, ReadOnlySpan<double> a, ReadOnlySpan<double> b, double gain, double[] lower, double[] upper, Generator random) =>
        Apply(new Towards(Fit(a, row), Fit(b, row), gain), row, lower, upper, random);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AbsoluteSum(ReadOnlySpan<double> row)
    {
        var sum = Vector512<double>.Zero;
        for (var i = 0; i <= row.Length - Width; i += Width)
        {
            sum += Vector512.Abs(Load(row, i));
        }

        return Sum(sum);
    }

    /// <summary>The one loop that drives every move.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Apply<TMove>(TMove move, Span<double> row, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Generator random)
        where TMove : IMove, allows ref struct
    {
        lower = Fit(lower, row);
        upper = Fit(upper, row);
        var wide = random.Wide;
        for (var i = 0; i <= row.Length - Width; i += Width)
        {
            Store(Clamp(move.At(i, Load(row, i), ref wide), Load(lower, i), Load(upper, i)), row, i);
        }

        random.Wide = wide;
    }

    /// <summary>Checks that another row is as long as this one, which makes the unchecked loads safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<double> Fit(ReadOnlySpan<double> other, ReadOnlySpan<double> row) => other[..row.Length];

    private readonly ref struct Uniform(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) : IMove
    {
        private readonly ReadOnlySpan<double> _lower = lower, _upper = upper;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
            Load(_lower, index) + (random.Uniform() * (Load(_upper, index) - Load(_lower, index)));
    }

    private readonly ref struct Between(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double r) : IMove
    {
        private readonly ReadOnlySpan<double> _a = a, _b = b;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
            (r * Load(_a, index)) + ((1 - r) * Load(_b, index));
    }

    private readonly ref struct Towards(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double gain) : IMove
    {
        private readonly ReadOnlySpan<double> _a = a, _b = b;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
            own + (gain * ((random.Uniform() * (Load(_a, index) - own)) + (random.Uniform() * (Load(_b, index) - own))));
    }
}
