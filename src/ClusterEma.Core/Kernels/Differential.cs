using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>
/// x + Pull·(Leader − x) + Spread·(Plus − Minus) in the coordinate <see cref="Forced"/> and in each other with probability
/// <see cref="Rate"/>, where x is <see cref="Parent"/>. A coordinate that would leave the box goes halfway to the bound.
/// </summary>
internal ref struct Differential : IMove
{
    public ReadOnlySpan<double> Parent, Leader, Plus, Minus;
    public double Pull, Spread, Rate;
    public int Forced;

    private ReadOnlySpan<double> _lower, _upper;

    /// <summary>How many coordinates differ between two rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Changed(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        var same = 0;
        for (var i = 0; i <= a.Length - Width; i += Width)
        {
            same += BitOperations.PopCount(Vector512.Equals(Load(a, i), Load(b, i)).ExtractMostSignificantBits());
        }

        return a.Length - same;
    }

    public void WriteTo(Span<double> row, double[] lower, double[] upper, Generator random)
    {
        var length = row.Length;
        Parent = Parent[..length];
        Leader = Leader[..length];
        Plus = Plus[..length];
        Minus = Minus[..length];
        _lower = lower.AsSpan(0, length);
        _upper = upper.AsSpan(0, length);
        Moves.Apply(this, row, lower, upper, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random)
    {
        var (x, lower, upper) = (Load(Parent, index), Load(_lower, index), Load(_upper, index));
        var moved = x + (Pull * (Load(Leader, index) - x)) + (Spread * (Load(Plus, index) - Load(Minus, index)));
        moved = Vector512.ConditionalSelect(Vector512.LessThan(moved, lower), 0.5 * (x + lower), moved);
        moved = Vector512.ConditionalSelect(Vector512.GreaterThan(moved, upper), 0.5 * (x + upper), moved);
        var forced = Vector512.Equals(Lanes.Indices, Vector512.Create((double)(Forced - index)));
        return Vector512.ConditionalSelect(Vector512.LessThan(random.Uniform(), Vector512.Create(Rate)) | forced, moved, x);
    }
}
