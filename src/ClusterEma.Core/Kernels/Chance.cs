using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ClusterEma.Kernels;

/// <summary>Random choices that each lane makes for itself.</summary>
internal static class Chance
{
    /// <summary><paramref name="taken"/> with this probability, and <paramref name="otherwise"/> in the other lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Either(
        this ref LaneGenerator random, double probability, Vector512<double> taken, Vector512<double> otherwise) =>
        Vector512.ConditionalSelect(Vector512.LessThan(random.Uniform(), Vector512.Create(probability)), taken, otherwise);

    /// <summary>Uniform in [−1, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Signed(this ref LaneGenerator random) => (2 * random.Uniform()) - Vector512<double>.One;
}
