using System.Runtime.CompilerServices;
using ClusterEma.Kernels;

namespace ClusterEma.Model;

/// <summary>What an algorithm searches: bounds on doubles. Rows are padded to whole vectors with coordinates fixed at 0.</summary>
internal sealed class Box
{
    private readonly double[] _steps;

    public Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, ReadOnlySpan<double> steps = default)
    {
        Dimension = lower.Length;
        Stride = Lanes.Padded(Dimension);
        (Lower, Upper) = (new double[Stride], new double[Stride]);
        lower.CopyTo(Lower);
        upper.CopyTo(Upper);
        _steps = steps.ToArray();
    }

    public int Dimension { get; }

    /// <summary>The padded length of a row.</summary>
    public int Stride { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double Width(int index) => Upper[index] - Lower[index];

    /// <summary>The distance between neighbouring values of a coordinate on a grid, or else 0.</summary>
    public double Step(int index) => _steps.Length == 0 ? 0 : _steps[index];

    /// <summary>NaN becomes the lower bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Clamp(int index, double x) => x > Lower[index] ? (x < Upper[index] ? x : Upper[index]) : Lower[index];
}
