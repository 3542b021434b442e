using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>Compiled statements. The kernel that holds the objective returns it; any other returns the value it was given.</summary>
internal delegate double Kernel(ReadOnlySpan<double> point, Span<double> constraints, double[] memory, double objective);

internal class FormulaEvaluator(Kernel[] kernels, int memorySize) : PointEvaluator
{
    private readonly Kernel _first = kernels[0];
    private readonly Kernel[] _rest = kernels[1..];

    protected double[] Memory { get; } = new double[memorySize];

    protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
    {
        var objective = _first(x, constraints, Memory, 0);
        foreach (var kernel in _rest)
        {
            objective = kernel(x, constraints, Memory, objective);
        }

        return objective;
    }
}
