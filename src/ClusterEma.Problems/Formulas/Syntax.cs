namespace ClusterEma.Problems.Formulas;

/// <summary>A formula as written. <paramref name="Error"/> places a message at an offset in it.</summary>
internal sealed record FormulaText(string Text, Func<int, string, InputException> Error);

/// <summary>A parsed formula: its body, the ranges over which it repeats, and the names in it that are not indices.</summary>
internal sealed record Formula(FormulaText Source, Syntax Body, List<Syntax.Loop> Loops, List<Syntax.Name> Names, int Tokens);

/// <summary>A part of a formula as written. <paramref name="At"/> is its offset. Chains are flat, so length adds no depth.</summary>
internal abstract record Syntax(int At)
{
    internal sealed record Number(int At, double Value) : Syntax(At);

    internal sealed record Label(int At, string Text) : Syntax(At);

    internal sealed record Name(int At, string Text, List<Syntax> Indices) : Syntax(At);

    /// <summary>Operands of one precedence, with the operators between them.</summary>
    internal sealed record Chain(List<Syntax> Operands, List<Operator> Operators) : Syntax(Operands[0].At);

    internal sealed record Comparison(int At, List<Syntax> Operands, List<Operator> Operators, int End) : Syntax(At);

    /// <summary>A function, or one of the operators that act like one: a minus sign, ^, and, or, not.</summary>
    internal sealed record Call(int At, string Function, List<Syntax> Arguments, List<Loop> Loops) : Syntax(At);

    internal sealed record Operator(int At, string Text);

    internal sealed record Loop(int At, string Index, Syntax From, Syntax To);
}
