using ClusterEma.Input;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue;

/// <summary>A function of one vector, written around its optimum, so that a shift is only another origin.</summary>
internal abstract class ShiftableFunction(string name, string summary, string source) : CatalogueEntry(name, summary, source)
{
    private const double ShiftMargin = 0.1;

    public override string Bounds => string.Join(
        " x ", Axes(DefaultDimension).Select(axis => $"[{Quantities.Text(axis.Lower)}, {Quantities.Text(axis.Upper)}]").Distinct());

    /// <summary>Sets a shift's random numbers apart from those of a run with the same seed.</summary>
    protected virtual ulong ShiftStream => 0x5348494654;

    /// <summary>Whether each evaluation adds a uniform number from [0, 1).</summary>
    public bool IsNoisy { get; init; }

    public override Problem Create(int? dimension, long? shift)
    {
        AvailableMemory.CheckVariables(CheckedDimension(dimension), areContinuous: true, "dim");
        var origin = Optimum(dimension, shift);
        var (lower, upper) = (Row(origin.Length, i => At(i).Lower), Row(origin.Length, i => At(i).Upper));
        var x = new Variable("x", VariableKind.Continuous, lower, upper, isVector: true);
        return new Problem(Name, [x], Evaluators(origin)) { Sense = Sense, AddsNoise = IsNoisy };
    }

    public override double[] Optimum(int? dimension, long? shift) =>
        Row(CheckedDimension(dimension), i => shift is { } seed ? Shifted(At(i), seed, i) : At(i).Optimum);

    protected abstract Coordinate At(int index);

    protected abstract Func<Evaluator> Evaluators(double[] origin);

    // Its length is known beforehand, so no buffers of the same size stay behind in the runtime's pool.
    protected static double[] Row(int dimension, Func<int, double> at) => [.. Enumerable.Range(0, dimension).Select(at)];

    private double Shifted(Coordinate axis, long seed, int index)
    {
        var uniform = Generator.ToUniform(Generator.Derive(Generator.Derive((ulong)seed, ShiftStream), (ulong)index));
        return axis.Lower + ((axis.Upper - axis.Lower) * (ShiftMargin + ((1 - (2 * ShiftMargin)) * uniform)));
    }

    private IEnumerable<Coordinate> Axes(int dimension) => Enumerable.Range(0, dimension).Select(At);
}

/// <summary>One coordinate's bounds, and the optimum's place between them without a shift.</summary>
internal readonly record struct Coordinate(double Lower, double Upper, double Optimum);
