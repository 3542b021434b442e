namespace ClusterEma.Problems.Formulas;

/// <summary>Formulas over the outputs of the user's code, which take the first places of the memory.</summary>
internal sealed class OutputEvaluator(CompiledFormulas formulas, IObjective code, string[] outputs) : FormulaEvaluator(formulas)
{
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
        var numbers = Memory.AsSpan(0, outputs.Length);
        numbers.Fill(double.NaN);
        code.Evaluate(x, numbers);
        for (var i = 0; i < numbers.Length; i++)
        {
            if (!double.IsFinite(numbers[i]))
            {
                throw new InputException($"The output '{outputs[i]}' is unset, NaN or infinite.");
            }
        }

        return base.Evaluate(x, constraints, noise);
    }
}
