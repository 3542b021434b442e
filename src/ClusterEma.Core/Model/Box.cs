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

    /// <summary>The coordinates that are indices of choices, whose order means nothing.</summary>
    public IReadOnlySet<int> Choices { get; init; } = new HashSet<int>();

    public double Width(int index) => Upper[index] - Lower[index];

    /// <summary>The distance between neighbouring values of a coordinate on a grid, or else 0.</summary>
    public double Step(int index) => _steps.Length == 0 ? 0 : _steps[index];

    /// <summary>The number of values of a coordinate on a grid.</summary>
    public double Cells(int index) => Math.Round(Width(index) / Step(index));

    /// <summary>The middle of the grid's cell that holds <paramref name="x"/>. Off a grid it only clamps.</summary>
    public double Snap(int index, double x) => Step(index) is > 0 and var step
        ? Lower[index] + (step * (Math.Clamp(Math.Floor((Clamp(index, x) - Lower[index]) / step), 0, Cells(index) - 1) + 0.5))
        : Clamp(index, x);

    /// <summary>The same grids within other bounds.</summary>
    public Box Within(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) => new(lower, upper, _steps) { Choices = Choices };

    /// <summary>NaN becomes the lower bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Clamp(int index, double x) => x > Lower[index] ? (x < Upper[index] ? x : Upper[index]) : Lower[index];
}
