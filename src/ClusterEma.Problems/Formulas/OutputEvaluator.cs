using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>
/// Formulas over the outputs of the user's code, which take the first places of the memory. A vector's place holds the position of its
/// length, which its numbers follow, behind the lets.
/// </summary>
internal sealed class OutputEvaluator(CompiledFormulas formulas, IOutputSource code, CodeOutput[] outputs) : FormulaEvaluator(formulas)
{
    private readonly int _firstFree = formulas.MemorySize;

    public override string? TakeFolder() => code.TakeFolder();

    public override void Dispose()
    {
        try
        {
            code.Dispose();
        }
        catch (Exception)
        {
            // The result stands, and the other evaluators still have to be disposed.
        }

        base.Dispose();
    }

    protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
    {
        var (found, free) = (code.Evaluate(x), _firstFree);
        for (var i = 0; i < outputs.Length; i++)
        {
            var numbers = found[i];
            if (!Array.TrueForAll(numbers, double.IsFinite))
            {
                throw new NoValueException($"The output '{outputs[i].Name}' is unset, NaN or infinite.", "");
            }

            if (outputs[i].IsVector != true)
            {
                Memory[i] = numbers is [var only] ? only : double.NaN;
                continue;
            }

            var end = free + 1 + numbers.Length;
            Memory = end <= Memory.Length ? Memory : [.. Memory, .. new double[end]];
            (Memory[i], Memory[free]) = (free, numbers.Length);
            numbers.CopyTo(Memory, free + 1);
            free = end;
        }

        return base.Evaluate(x, constraints, noise);
    }
}
