using ClusterEma.Model;

namespace ClusterEma.Problems.Formulas;

/// <summary>
/// Formulas over the outputs of the user's code, which take the first places of the memory. A vector's place holds the position of its
/// length, which its numbers follow, behind the lets.
/// </summary>
internal sealed class OutputEvaluator(CompiledFormulas formulas, IOutputSource code, CodeOutput[] names) : FormulaEvaluator(formulas)
{
    private readonly int _firstFree = formulas.MemorySize;
    private double[][]? _found;
    private bool _isRecheck;

    public override void Evaluate(in Points points, in Outputs outputs)
    {
        _isRecheck = points.IsRecheck;
        for (var i = 0; i < points.Count; i++)
        {
            _found = null;
            base.Evaluate(points.Slice(i, 1), outputs.From(i));
            outputs.Named(i) = _found is null ? null : new([], Array.ConvertAll(_found, numbers => numbers.ToArray()));
        }
    }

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
        var (found, free) = (_found = _isRecheck ? code.EvaluateAgain(x) : code.Evaluate(x), _firstFree);
        for (var i = 0; i < names.Length; i++)
        {
            var numbers = found[i];
            if (!Array.TrueForAll(numbers, double.IsFinite))
            {
                throw new NoValueException($"The output '{names[i].Name}' is unset, NaN or infinite.", "");
            }

            if (names[i].IsVector != true)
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
