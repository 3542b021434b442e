using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>Uniform crossover: each gene is the mate's with probability ½.</summary>
internal readonly ref struct SwapGenes(ReadOnlySpan<double> mate) : IMove
{
    private readonly ReadOnlySpan<double> _mate = mate;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
        random.Either(0.5, Load(_mate, index), own);
}

/// <summary>BLX-0.5: each gene is uniform between the parents' genes, and half their distance beyond either.</summary>
internal readonly ref struct BlendGenes(ReadOnlySpan<double> mate) : IMove
{
    private readonly ReadOnlySpan<double> _mate = mate;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
        own + ((Vector512.Create(0.5) + random.Signed()) * (Load(_mate, index) - own));
}

/// <summary>Each gene is drawn afresh from its range with probability <paramref name="rate"/>.</summary>
internal readonly ref struct MutateGenes(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double rate) : IMove
{
    private readonly ReadOnlySpan<double> _lower = lower, _upper = upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
        random.Either(rate, Load(_lower, index) + (random.Uniform() * (Load(_upper, index) - Load(_lower, index))), own);
}

/// <summary>Each gene is a + weight·(b − c) with probability <paramref name="rate"/>.</summary>
internal readonly ref struct CrossWithDonor(
    ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c, double weight, double rate) : IMove
{
    private readonly ReadOnlySpan<double> _a = a, _b = b, _c = c;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
        random.Either(rate, Load(_a, index) + (weight * (Load(_b, index) - Load(_c, index))), own);
}
