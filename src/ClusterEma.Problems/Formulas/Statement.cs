namespace ClusterEma.Problems.Formulas;

/// <summary>Computes the terms for each turn of the loops, and stores them one after another from an offset.</summary>
internal sealed record Statement(Destination Destination, int Offset, Term.Index[] Loops, Term[] Terms, int Tokens)
{
    /// <summary>For a let that is the same at every point: the place in memory that is 1 once it has been computed.</summary>
    public int? DoneFlag { get; init; }

    /// <summary>Where its terms have a <see cref="Term.Residual"/>: the place of the first, counted as that of a constraint is.</summary>
    public int? FirstResidual { get; init; }
}

internal enum Destination
{
    Memory,

    /// <summary>The row of outputs after its first objective.</summary>
    Constraints,
    Objective,
}
