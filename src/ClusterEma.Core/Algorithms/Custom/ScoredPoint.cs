using ClusterEma.Model;

namespace ClusterEma;

/// <summary>A point of a <see cref="SearchAlgorithm"/>'s box and its evaluation.</summary>
public sealed class ScoredPoint
{
    /// <summary>Makes one again from its saved parts.</summary>
    public ScoredPoint(IEnumerable<double> coordinates, double cost, double violation) =>
        (Coordinates, Cost, Violation) = (coordinates.ToArray(), cost, violation);

    /// <summary>Where it lies.</summary>
    public IReadOnlyList<double> Coordinates { get; }

    /// <summary>Smaller is better, so it is the negated value when maximizing. Infinite where the evaluation failed.</summary>
    public double Cost { get; }

    /// <summary>The sum of the amounts by which constraints are broken; 0 where it is feasible, and infinite where it failed.</summary>
    public double Violation { get; }

    /// <summary>Whether it is strictly better in the order that a run uses: by violation, and then by cost.</summary>
    public bool Beats(ScoredPoint other) => new Fitness(Cost, Violation).Beats(new Fitness(other.Cost, other.Violation));
}
