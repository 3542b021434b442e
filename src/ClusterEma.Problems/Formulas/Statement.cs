namespace ClusterEma.Problems.Formulas;

/// <summary>Computes the terms for each turn of the loops, and stores them one after another from an offset.</summary>
internal sealed record Statement(Destination Destination, int Offset, Term.Index[] Loops, Term[] Terms, int Tokens);

internal enum Destination
{
    Memory,
    Constraints,
    Objective,
}
