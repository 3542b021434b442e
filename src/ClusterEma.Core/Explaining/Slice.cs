namespace ClusterEma;

/// <summary>The objective as one variable moves and all others stay at the answer.</summary>
public sealed record Slice
{
    internal Slice()
    {
    }

    /// <summary>The name of the variable's element.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its value at the answer.</summary>
    public double Best { get; internal init; }

    /// <summary>
    /// The most by which the objective changes when it moves by a twentieth of its range, to a neighbouring value of its grid, or to
    /// another choice. Without two bounds the range is its own size.
    /// </summary>
    public double Effect { get; internal init; }

    /// <summary>The values that it takes, ascending. A label is its index.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>The objective at each; NaN where it failed.</summary>
    public IReadOnlyList<double> Objective { get; internal init; } = [];

    /// <summary>Whether every inequality holds at each. Equalities are left out, since hardly any single move keeps them.</summary>
    public IReadOnlyList<bool> IsWithinLimits { get; internal init; } = [];

    internal string[]? Labels { get; init; }

    internal bool IsOnLogScale { get; init; }
}
