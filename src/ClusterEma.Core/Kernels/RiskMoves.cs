using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Kernels;

/// <summary>Each coordinate is the best point's, or as often the centre's give or take <paramref name="radius"/> of its range.</summary>
internal readonly ref struct ModerateRisk(
    ReadOnlySpan<double> best, ReadOnlySpan<double> centre, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double radius) : IMove
{
    private readonly ReadOnlySpan<double> _best = best, _centre = centre, _lower = lower, _upper = upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random)
    {
        var near = Load(_centre, index) + (radius * random.Signed() * (Load(_upper, index) - Load(_lower, index)));
        return random.Either(0.5, Load(_best, index), near);
    }
}

/// <summary>
/// Each coordinate is drawn afresh with probability α. Otherwise it jumps by up to <paramref name="radius"/> of its range with
/// probability (1 + α)/2, or else doubles its distance from the worst, give or take α/10 of its range.
/// </summary>
internal readonly ref struct HighRisk(
    ReadOnlySpan<double> worst, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, double alpha, double radius) : IMove
{
    private readonly ReadOnlySpan<double> _worst = worst, _lower = lower, _upper = upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> At(int index, Vector512<double> own, ref LaneGenerator random)
    {
        // Only one branch is taken, so one number serves all three.
        var (low, r) = (Load(_lower, index), random.Uniform());
        var range = Load(_upper, index) - low;
        var noise = ((2 * r) - Vector512<double>.One) * range;
        var opposed = (2 * own) - Load(_worst, index) + (0.1 * alpha * noise);
        return random.Either(alpha, low + (r * range), random.Either((1 + alpha) / 2, own + (radius * noise), opposed));
    }
}
