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

    /// <summary>The coordinates that are logarithms of whole numbers. Their cells narrow towards the upper bound.</summary>
    public IReadOnlySet<int> LogGrids { get; init; } = new HashSet<int>();

    /// <summary>By their coordinates, the variables that lack a bound.</summary>
    public IReadOnlyDictionary<int, OpenRange> OpenRanges { get; init; } = new Dictionary<int, OpenRange>();

    /// <summary>The coordinates that are keys of permutations. They are on a grid.</summary>
    public Ordering[] Orderings { get; init; } = [];

    public IEnumerable<int> OutsideOrderings
    {
        get
        {
            var ends = Orderings.Select(ordering => ordering.First + ordering.Count).Prepend(0);
            return ends.Zip(Orderings.Select(ordering => ordering.First).Append(Dimension))
                .SelectMany(gap => Enumerable.Range(gap.First, gap.Second - gap.First));
        }
    }

    public double Width(int index) => Upper[index] - Lower[index];

    /// <summary>The distance between neighbouring values of a coordinate on a grid, or else 0.</summary>
    public double Step(int index) => _steps.Length == 0 ? 0 : _steps[index];

    /// <summary>The number of values of a coordinate on a grid.</summary>
    public double Cells(int index) => Math.Round(Width(index) / Step(index));

    /// <summary>The middle of the grid's cell that holds <paramref name="x"/>. Off a grid it only clamps.</summary>
    public double Snap(int index, double x) => Step(index) is not (> 0 and var step) ? Clamp(index, x)
        : LogGrids.Count > 0 && LogGrids.Contains(index) ? LogOfWhole(index, Math.Exp(x))
        : Lower[index] + (step * (Math.Clamp(Math.Floor((Clamp(index, x) - Lower[index]) / step), 0, Cells(index) - 1) + 0.5));

    /// <summary>The value of a grid that lies so many values on from <paramref name="x"/>, as far as the bounds allow.</summary>
    public double Stepped(int index, double x, double steps) =>
        LogGrids.Count > 0 && LogGrids.Contains(index) ? LogOfWhole(index, Math.Exp(x) + steps) : Snap(index, x + (steps * Step(index)));

    /// <summary>The same grids within other bounds.</summary>
    public Box Within(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) =>
        new(lower, upper, _steps) { Choices = Choices, LogGrids = LogGrids, Orderings = Orderings, OpenRanges = OpenRanges };

    /// <summary>NaN becomes the lower bound.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Clamp(int index, double x) => x > Lower[index] ? (x < Upper[index] ? x : Upper[index]) : Lower[index];

    private double LogOfWhole(int index, double value) =>
        Math.Log(Math.Round(Math.Clamp(value, Math.Exp(Lower[index]) + 0.25, Math.Exp(Upper[index]) - 0.25)));
}
