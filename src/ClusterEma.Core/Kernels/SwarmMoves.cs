using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>x + r·gain·(target − x), with r drawn from [0, 1) for each coordinate. A negative gain moves away.</summary>
internal readonly ref struct Approach(ReadOnlySpan<double> target, double gain) : IMove
{
    private readonly ReadOnlySpan<double> _target = target;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
        own + (random.Uniform() * gain * (Load(_target, index) - own));
}

/// <summary>x + weight·other.</summary>
internal readonly ref struct AddWeighted(ReadOnlySpan<double> other, double weight) : IMove
{
    private readonly ReadOnlySpan<double> _other = other;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random) =>
        own + (weight * Load(_other, index));
}

/// <summary>A particle's next velocity, from its last. Where the particle has reached a bound, the last counts as 0.</summary>
internal readonly ref struct Accelerate(
    ReadOnlySpan<double> position, ReadOnlySpan<double> personal, ReadOnlySpan<double> leader,
    ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double inertia, double cognitive, double social) : IMove
{
    private readonly ReadOnlySpan<double> _position = position, _personal = personal, _leader = leader, _lower = lower, _upper = upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random)
    {
        var x = Load(_position, index);
        var inside = Vector512.GreaterThan(x, Load(_lower, index)) & Vector512.LessThan(x, Load(_upper, index));
        return (inertia * (own & inside))
            + (cognitive * random.Uniform() * (Load(_personal, index) - x))
            + (social * random.Uniform() * (Load(_leader, index) - x));
    }
}
