using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>All that an algorithm may know: the box, its parameters, its seed and the evaluations that it can expect.</summary>
internal sealed record AlgorithmSetup(Box Box, Settings Settings, ulong Seed, Horizon Horizon)
{
    /// <summary>What the problem says that some coordinates sum to.</summary>
    public Total? Total { get; init; }

    /// <summary>What the numbers after an evaluation's value mean.</summary>
    public Limits Limits { get; init; } = Limits.None;

    /// <summary>Linear equalities that were found by evaluating, onto which points can be moved without an evaluation.</summary>
    public Planes? Planes { get; init; }

    /// <summary>
    /// The points that are likely to be evaluated side by side: 8 for a user's program, else 1. A batch of another size than a multiple
    /// of it leaves threads idle. It follows from the problem, never from the threads that there are.
    /// </summary>
    public int BatchWidth { get; init; } = 1;

    /// <summary>Tells for free whether a point breaks a constraint that is checked first. Null where there is none.</summary>
    public Precheck? Precheck { get; init; }

    /// <summary>Whether the same point gives another value each time.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>Points whose values were known before the search began.</summary>
    public IReadOnlyList<Evaluated> Known { get; init; } = [];

    /// <summary>Where a local search begins.</summary>
    public Evaluated? Start { get; init; }
}
