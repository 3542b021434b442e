using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>All that an algorithm may know: the box, its parameters, its seed and the evaluations that it can expect.</summary>
internal sealed record AlgorithmSetup(Box Box, Settings Settings, ulong Seed, Horizon Horizon)
{
    /// <summary>The points that are evaluated side by side unless the user asks for more.</summary>
    public const int UsualWidth = 8;

    /// <summary>What the problem says that some coordinates sum to.</summary>
    public Total? Total { get; init; }

    /// <summary>What the numbers after an evaluation's value mean.</summary>
    public Limits Limits { get; init; } = Limits.None;

    /// <summary>For each objective, what turns its number in a row into a cost.</summary>
    public double[] Signs { get; init; } = [1];

    /// <summary>Its island's number, from 0. The islands of a trade-off each favour a part of the front.</summary>
    public int Island { get; init; }

    public int Islands { get; init; } = 1;

    public bool IsTradeOff => Signs.Length > 1;

    /// <summary>Linear equalities that were found by evaluating, onto which points can be moved without an evaluation.</summary>
    public Planes? Planes { get; init; }

    /// <summary>
    /// The points that are likely to be evaluated side by side: 8 for a user's program, else 1. A batch of another size than a multiple
    /// of it leaves threads idle. It follows from the problem, never from the threads that there are.
    /// </summary>
    public int BatchWidth { get; init; } = 1;

    /// <summary>The points that its island plans to keep in flight, or 0 where the island takes one batch at a time.</summary>
    public int InFlight { get; init; }

    /// <summary>How many times as many points are in flight as usual, and so how many evaluations one step of a search takes.</summary>
    public double Widening => Math.Max(1, (double)InFlight / UsualWidth);

    /// <summary>
    /// The least batch that makes good use of the points in flight. A search waits for its last point until those asked before it are
    /// taken, so a larger one would cost time for each generation, and a smaller one would leave most workers to its copies.
    /// </summary>
    public int WideBatch => (InFlight / 2) & -Lanes.Width;

    /// <summary>Tells for free whether a point breaks a constraint that is checked first. Null where there is none.</summary>
    public Precheck? Precheck { get; init; }

    /// <summary>See <see cref="Problem.IsCostly"/>.</summary>
    public bool IsCostly { get; init; }

    /// <summary>Whether the same point gives another value each time.</summary>
    public bool IsNoisy { get; init; }

    /// <summary>Points whose values were known before the search began.</summary>
    public IReadOnlyList<Evaluated> Known { get; init; } = [];

    /// <summary>Where a local search begins.</summary>
    public Evaluated? Start { get; init; }

    /// <summary>The evaluations that teach a model as much as these would at the usual width.</summary>
    public long Widened(long evaluations) => (long)(evaluations * Math.Pow(Widening, 0.75));
}
