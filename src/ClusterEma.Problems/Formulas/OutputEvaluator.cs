using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>Formulas over the outputs of the user's code, which take the first places of the memory.</summary>
internal sealed class OutputEvaluator(Kernel[] kernels, int memorySize, IObjective code, string[] outputs) : PointEvaluator
{
    private readonly double[] _memory = new double[memorySize];

    public override void Dispose()
    {
        try
        {
            (code as IDisposable)?.Dispose();
        }
        catch (Exception)
        {
            // The result stands, and the other evaluators still have to be disposed.
        }

        base.Dispose();
    }

    protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
    {
        var numbers = _memory.AsSpan(0, outputs.Length);
        numbers.Fill(double.NaN);
        code.Evaluate(x, numbers);
        for (var i = 0; i < numbers.Length; i++)
        {
            if (!double.IsFinite(numbers[i]))
            {
                throw new InputException($"The output '{outputs[i]}' is unset, NaN or infinite.");
            }
        }

        var objective = 0.0;
        foreach (var kernel in kernels)
        {
            objective = kernel(x, constraints, _memory, objective);
        }

        return objective;
    }
}
