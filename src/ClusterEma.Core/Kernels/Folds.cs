using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>
/// Eight coordinates from <paramref name="Index"/> on, and for a chained fold the successor of each. <paramref name="Live"/> has all bits
/// set in the lanes that count; the other lanes of both vectors hold 0.
/// </summary>
internal readonly record struct Block(Vector512<double> Z, Vector512<double> Next, Vector512<double> Live, int Index);

/// <summary>Reduces a point, block by block, into a state for each lane, and then the lanes into one number.</summary>
internal interface IFold<TState>
{
    /// <summary>Whether it takes each coordinate with its successor, which leaves out the last.</summary>
    static virtual bool IsChained => false;

    TState Start { get; }

    TState Add(TState state, Block block);

    double Finish(TState state);
}

/// <summary>The terms of a sum. A term is 0 where its coordinates are 0, so that unused lanes add nothing.</summary>
internal interface ITerm
{
    /// <inheritdoc cref="IFold{TState}.IsChained"/>
    static virtual bool IsChained => false;

    static abstract Vector512<double> Of(Block block);
}

/// <summary>Reductions of a point of any length. Their order of operations depends on that length alone.</summary>
internal static class Folds
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum<TTerm>(in Displacement z)
        where TTerm : struct, ITerm => Apply<Summation<TTerm>, Vector512<double>>(default, z);

    /// <summary>The one loop that drives every fold.</summary>
    /// <remarks>A small caller has too little inlining budget for it, and any call left in it sends the state to memory.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static double Apply<TFold, TState>(TFold fold, in Displacement point)
        where TFold : struct, IFold<TState>
    {
        var z = point;
        var state = fold.Start;
        var reach = TFold.IsChained ? 1 : 0;
        var last = z.Length - reach - Lanes.Width;
        var index = 0;
        for (; index < last; index += Lanes.Width)
        {
            state = fold.Add(state, new Block(z.Load(index), z.Load(index + reach), Vector512<double>.AllBitsSet, index));
        }

        Vector512<double> live, own, next;
        if (last >= 0)
        {
            // The last block ends where the point ends, and drops the lanes that the block before it has taken.
            live = ~Lanes.First(index - last);
            (own, next) = (z.Load(last) & live, z.Load(last + reach) & live);
        }
        else
        {
            var count = last + Lanes.Width;
            own = point.LoadFew(0, count);
            next = TFold.IsChained ? point.LoadFew(1, count) : own;
            live = Lanes.First(count);
            last = 0;
        }

        return fold.Finish(fold.Add(state, new Block(own, next, live, last)));
    }

    private readonly struct Summation<TTerm> : IFold<Vector512<double>>
        where TTerm : struct, ITerm
    {
        public static bool IsChained => TTerm.IsChained;

        public Vector512<double> Start => Vector512<double>.Zero;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector512<double> Add(Vector512<double> state, Block block) => state + TTerm.Of(block);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Finish(Vector512<double> state) => Lanes.Sum(state);
    }
}
