using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ClusterEma.Kernels;

/// <summary>
/// Eight doubles at a time on every processor. The runtime splits a <see cref="Vector512{T}"/> where the hardware is narrower, so the
/// order of operations, and with it every bit of a result, is the same everywhere. Kernels use no fused multiply-add, no
/// <c>Vector512.Sum</c> and no <c>Vector&lt;T&gt;</c>, which all depend on the hardware.
/// </summary>
internal static class Lanes
{
    public const int Width = 8;

    /// <summary>0 to 7. Without AVX-512 the runtime would build <c>Vector512.Indices</c> in a loop, at every use.</summary>
    public static Vector512<double> Indices
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector512.Create(Vector256.Create(0.0, 1, 2, 3), Vector256.Create(4.0, 5, 6, 7));
    }

    /// <summary>The length of a row that holds <paramref name="dimension"/> numbers in whole vectors.</summary>
    public static int Padded(int dimension) => Math.Max(Width, (dimension + Width - 1) & -Width);

    /// <summary>Unchecked: the caller has established that eight numbers follow <paramref name="index"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(ReadOnlySpan<double> source, int index) =>
        Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(source), (nuint)(uint)index);

    /// <summary>Unchecked, like <see cref="Load"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Vector512<double> value, Span<double> target, int index) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(target), (nuint)(uint)index);

    /// <summary>All bits set in the first <paramref name="count"/> lanes, and none in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> First(long count) => Vector512.LessThan(Indices, Vector512.Create((double)count));

    /// <summary>NaN becomes <paramref name="lower"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Clamp(Vector512<double> x, Vector512<double> lower, Vector512<double> upper)
    {
        if (Avx512F.IsSupported)
        {
            // These two instructions are defined as the comparisons below, for NaN and for zeros of either sign too.
            return Avx512F.Min(Avx512F.Max(x, lower), upper);
        }

        if (Avx.IsSupported)
        {
            return Vector512.Create(
                Avx.Min(Avx.Max(x.GetLower(), lower.GetLower()), upper.GetLower()),
                Avx.Min(Avx.Max(x.GetUpper(), lower.GetUpper()), upper.GetUpper()));
        }

        x = Vector512.ConditionalSelect(Vector512.GreaterThan(x, lower), x, lower);
        return Vector512.ConditionalSelect(Vector512.LessThan(x, upper), x, upper);
    }

    /// <summary>The sum of the lanes, as a fixed tree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector512<double> x)
    {
        var four = x.GetLower() + x.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two.ToScalar() + two.GetElement(1);
    }
}
