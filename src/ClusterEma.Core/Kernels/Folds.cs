using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>
/// Eight coordinates from <paramref name="Index"/> on, and for a chained fold the successor of each. <paramref name="Live"/> has all bits
/// set in the lanes that count; the other lanes of both vectors hold 0.
/// </summary>
internal readonly record struct Block(Vector512<double> Z, Vector512<double> Next, Vector512<double> Live, int Index);

/// <summary>Gathers a point, block by block, into one result for each lane.</summary>
internal interface IFold
{
    /// <summary>Whether it takes each coordinate with its successor, which leaves out the last.</summary>
    static virtual bool IsChained => false;

    void Add(Block block);
}

/// <summary>The terms of a sum. A term is 0 where its coordinates are 0, so that dead lanes add nothing.</summary>
internal interface ITerm
{
    /// <inheritdoc cref="IFold.IsChained"/>
    static virtual bool IsChained => false;

    static abstract Vector512<double> Of(Block block);
}

/// <summary>Reductions of a point of any length. Their order of operations depends on that length alone.</summary>
internal static class Folds
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum<TTerm>(in Displacement z)
        where TTerm : struct, ITerm => Lanes.Sum(Apply(default(Summation<TTerm>), z).Total);

    /// <summary>The one loop that drives every fold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TFold Apply<TFold>(TFold fold, in Displacement point)
        where TFold : struct, IFold
    {
        var reach = TFold.IsChained ? 1 : 0;
        var count = point.Length - reach;
        if (count < Lanes.Width)
        {
            var few = point.LoadFew(0, count);
            fold.Add(new Block(few, TFold.IsChained ? point.LoadFew(1, count) : few, ~LanesFrom(count), 0));
            return fold;
        }

        var z = point;
        var last = count - Lanes.Width;
        var index = 0;
        for (; index < last; index += Lanes.Width)
        {
            fold.Add(new Block(z.Load(index), z.Load(index + reach), Vector512<double>.AllBitsSet, index));
        }

        // The last block ends where the point ends, and drops the lanes that the block before it has taken.
        var live = LanesFrom(index - last);
        fold.Add(new Block(z.Load(last) & live, z.Load(last + reach) & live, live, last));
        return fold;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> LanesFrom(long first) =>
        Vector512.GreaterThan(Vector512<long>.Indices, Vector512.Create(first - 1)).AsDouble();

    private struct Summation<TTerm> : IFold
        where TTerm : struct, ITerm
    {
        public Vector512<double> Total;

        public static bool IsChained => TTerm.IsChained;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Block block) => Total += TTerm.Of(block);
    }
}
