using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>Compiled statements. The kernel that holds the objective returns it; any other returns the value it was given.</summary>
internal delegate double Kernel(ReadOnlySpan<double> point, Span<double> constraints, double[] memory, double objective);

internal sealed class FormulaEvaluator(Kernel[] kernels, int memorySize) : PointEvaluator
{
    private readonly double[] _memory = new double[memorySize];
    private readonly Kernel _first = kernels[0];
    private readonly Kernel[] _rest = kernels[1..];

    protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
    {
        var objective = _first(x, constraints, _memory, 0);
        foreach (var kernel in _rest)
        {
            objective = kernel(x, constraints, _memory, objective);
        }

        return objective;
    }
}
