namespace ClusterEma.Problems.Formulas;

/// <summary>
/// Finds the residuals of an objective that is plainly a sum of squares: squares added by + and by sums over fixed ranges, each perhaps
/// with a weight that no variable changes, and the whole perhaps under a root. The objective keeps its order of operations.
/// </summary>
internal static class SumOfSquares
{
    private static readonly Term One = new Term.Constant(1);

    /// <summary>
    /// The same term, with a <see cref="Term.Residual"/> in each square, and how many those store. Null for any other term.
    /// </summary>
    public static (Term Term, double Count)? Mark(Term objective) =>
        objective is Term.Call { Arguments: [var inner] } root && root.Function == (Delegate)Functions.Unary["sqrt"]
            ? Mark(inner, One) is var (term, count) ? (new Term.Call(root.Function, term), count) : null
            : Mark(objective, One);

    private static (Term Term, double Count)? Mark(Term term, Term weight) => term switch
    {
        Term.Power { Exponent: 2 } square => (new Term.Power(new Term.Residual(square.Operand, Root(weight)), 2), 1),
        Term.Reduction { Operator: "+" } sum when Turns(sum.Loops) is { } turns && Mark(sum.Body, weight) is var (body, count) =>
            (new Term.Reduction("+", sum.Loops, body), turns * count),
        Term.Chain chain when Array.TrueForAll(chain.Operators, symbol => symbol == "+") => Sum(chain, weight),
        Term.Chain chain when Array.TrueForAll(chain.Operators, symbol => symbol is "*" or "/") => Weighted(chain, weight),
        _ => null,
    };

    private static Term Root(Term weight) =>
        weight.Dependence == Dependence.Nothing
            ? new Term.Constant(Math.Sqrt(weight.Value()))
            : new Term.Call(Functions.Unary["sqrt"], weight);

    private static double? Turns(Term.Index[] loops) => loops.Aggregate((double?)1, (turns, loop) =>
        loop is { From: Term.Constant from, To: Term.Constant to } ? turns * Math.Max(0, to.Value() - from.Value() + 1) : null);

    private static (Term, double)? Sum(Term.Chain chain, Term weight)
    {
        var marked =
            Array.ConvertAll(chain.Operands, operand => operand.Dependence == Dependence.Point ? Mark(operand, weight) : (operand, 0));
        return Array.Exists(marked, operand => operand is null) ? null
            : (new Term.Chain([.. marked.Select(operand => operand!.Value.Term)], chain.Operators),
                marked.Sum(operand => operand!.Value.Count));
    }

    private static (Term, double)? Weighted(Term.Chain chain, Term weight)
    {
        if (chain.Operands.Index().Where(operand => operand.Item.Dependence == Dependence.Point).ToList() is not [var (at, varying)]
            || (at > 0 && chain.Operators[at - 1] == "/"))
        {
            return null;
        }

        Term.Chain With(Term operand) => new([.. chain.Operands.Select((own, i) => i == at ? operand : own)], chain.Operators);
        var product = With(weight);
        return !(product.Dependence == Dependence.Nothing && product.Value() <= 0) && Mark(varying, product) is var (term, count)
            ? (With(term), count)
            : null;
    }
}
