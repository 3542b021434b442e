using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>A point as seen from an origin, z = x − origin, subtracted as it is read. Neither span needs padding.</summary>
internal readonly ref struct Displacement
{
    private readonly ReadOnlySpan<double> _point;
    private readonly ReadOnlySpan<double> _origin;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Displacement(ReadOnlySpan<double> point, ReadOnlySpan<double> origin)
    {
        _point = point;
        _origin = origin[..point.Length];
    }

    public int Length => _point.Length;

    public double this[int index] => _point[index] - _origin[index];

    /// <summary>Unchecked, like <see cref="Lanes.Load"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Load(int index) => Lanes.Load(_point, index) - Lanes.Load(_origin, index);

    /// <summary>Fewer than eight coordinates, and then zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> LoadFew(int index, int count) => Vector512.Create(
        count > 0 ? this[index] : 0,
        count > 1 ? this[index + 1] : 0,
        count > 2 ? this[index + 2] : 0,
        count > 3 ? this[index + 3] : 0,
        count > 4 ? this[index + 4] : 0,
        count > 5 ? this[index + 5] : 0,
        count > 6 ? this[index + 6] : 0,
        0);
}
