using System.Runtime.CompilerServices;

namespace ClusterEma.Problems.Formulas;

/// <summary>What compiled formulas call to reach their numbers, since expression trees cannot index a span.</summary>
internal static class Access
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Load(ReadOnlySpan<double> numbers, int position) => numbers[position];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(Span<double> numbers, int position, double value) => numbers[position] = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Position(double index, long first, int count, string name)
    {
        var whole = double.ConvertToIntegerNative<long>(index);
        return whole == index && (ulong)(whole - first) < (ulong)count ? (int)(whole - first) : throw Outside(index, first, count, name);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WholePosition(long index, long first, int count, string name) =>
        (ulong)(index - first) < (ulong)count ? (int)(index - first) : throw Outside(index, first, count, name);

    /// <summary>See <see cref="OutputEvaluator"/> for the layout. The place is NaN where no program has been asked.</summary>
    public static double OutputLength(double[] memory, int place) => double.IsNaN(memory[place]) ? 0 : memory[(int)memory[place]];

    public static double OutputElement(double[] memory, int place, double index, string name) => double.IsNaN(memory[place])
        ? double.NaN
        : memory[(int)memory[place] + 1 + Position(index, 1, (int)OutputLength(memory, place), name)];

    public static InputException NotEarlier(string name) => new($"'{name}' can use only those of its own elements that come earlier.");

    private static InputException Outside(double index, long first, int count, string name) =>
        new($"{new Extent(first, count).Fault(name, index)}.");
}
