using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>Compiled statements. The kernel that holds the objective returns it; any other returns the value it was given.</summary>
internal delegate double Kernel(ReadOnlySpan<double> point, Span<double> constraints, double[] memory, double objective);

/// <summary>
/// What the evaluators of one problem share. <paramref name="UsualSizes"/> are those of <see cref="EqualitySize.Usual"/>.
/// </summary>
internal sealed record CompiledFormulas(Lazy<Kernel[]> Kernels, int MemorySize, OutputLayout Layout, Lazy<double[]> UsualSizes);

internal class FormulaEvaluator(CompiledFormulas formulas) : PointEvaluator
{
    private readonly Kernel _first = formulas.Kernels.Value[0];
    private readonly Kernel[] _rest = formulas.Kernels.Value[1..];
    private readonly (int First, int Count) _sizes = (formulas.Layout.FirstSize - 1, formulas.Layout.Sizes);

    protected double[] Memory { get; set; } = new double[formulas.MemorySize];

    /// <summary>A let's numbers at the point that was evaluated last.</summary>
    public double[] NumbersOf(Symbol let) => Memory[let.Offset..(let.Offset + let.Count)];

    protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
    {
        var objective = _first(x, constraints, Memory, 0);
        foreach (var kernel in _rest)
        {
            objective = kernel(x, constraints, Memory, objective);
        }

        if (_sizes.Count > 0)
        {
            EqualitySize.Complete(constraints.Slice(_sizes.First, _sizes.Count), formulas.UsualSizes);
        }

        return objective;
    }
}
