namespace ClusterEma.Problems.Formulas;

/// <summary>What bounds the stack, time and memory that formulas can take. docs/problem-files.md states these.</summary>
internal static class Ceilings
{
    public const int Nesting = 64;
    public const int FormulaTokens = 50_000;
    public const int ProblemTokens = 250_000;
    public const int LoopTurns = 100_000_000;
    public const int Constraints = 100_000;
    public const int ConstraintText = 20_000_000;
    public const int LetValues = 10_000_000;

    /// <summary>Indices up to this size are exact both as doubles and as longs.</summary>
    public const double LargestIndex = 1e15;
}
