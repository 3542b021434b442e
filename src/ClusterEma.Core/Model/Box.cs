using System.Runtime.CompilerServices;
using ClusterEma.Kernels;

namespace ClusterEma.Model;

/// <summary>What an algorithm searches: bounds on doubles. Rows are padded to whole vectors with coordinates fixed at 0.</summary>
internal sealed class Box
{
    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Dimension = lower.Length;
        Stride = Lanes.Padded(Dimension);
        (Lower, Upper) = (new double[Stride], new double[Stride]);
        lower.CopyTo(Lower);
        upper.CopyTo(Upper);
    }

    public int Dimension { get; }

    /// <summary>The padded length of a row.</summary>
    public int Stride { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>NaN becomes the lower bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Clamp(int index, double x) => x > Lower[index] ? (x < Upper[index] ? x : Upper[index]) : Lower[index];
}
