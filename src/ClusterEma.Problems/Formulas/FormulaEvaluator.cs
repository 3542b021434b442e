using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>Compiled statements. The kernel that holds the objective returns it; any other returns the value it was given.</summary>
internal delegate double Kernel(ReadOnlySpan<double> point, Span<double> constraints, double[] memory, double objective);

/// <summary>
/// What the evaluators of one problem share. <paramref name="UsualSizes"/> are those of <see cref="EqualitySize.Usual"/>.
/// </summary>
internal sealed record CompiledFormulas(Lazy<Kernel[]> Kernels, int MemorySize, int Constraints, Lazy<double[]> UsualSizes);

internal class FormulaEvaluator(CompiledFormulas formulas) : PointEvaluator
{
    private readonly Kernel _first = formulas.Kernels.Value[0];
    private readonly Kernel[] _rest = formulas.Kernels.Value[1..];
    private readonly int _constraints = formulas.Constraints;

    protected double[] Memory { get; set; } = new double[formulas.MemorySize];

    protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
    {
        var objective = _first(x, constraints, Memory, 0);
        foreach (var kernel in _rest)
        {
            objective = kernel(x, constraints, Memory, objective);
        }

        if (constraints.Length > _constraints)
        {
            EqualitySize.Complete(constraints[_constraints..], formulas.UsualSizes);
        }

        return objective;
    }
}
