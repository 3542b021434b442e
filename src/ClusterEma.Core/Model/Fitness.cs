using System.Runtime.CompilerServices;

namespace ClusterEma.Model;

/// <summary>
/// What the one ordering needs of an evaluation: feasible first, by cost; then infeasible, by violation; failed last.
/// Cost is minimized, so it is the negated value when maximizing. Neither number is ever NaN.
/// </summary>
internal readonly record struct Fitness(double Cost, double Violation) : IComparable<Fitness>
{
    public static Fitness Failed => new(double.PositiveInfinity, double.PositiveInfinity);

    public bool IsFeasible => Violation == 0;

    public bool IsFailed => double.IsPositiveInfinity(Violation);

    /// <summary>Whether it broke a constraint that is checked first, so that it has no cost.</summary>
    public bool IsRejected => double.IsPositiveInfinity(Cost) && !IsFailed;

    public static Fitness Rejected(double violation) => new(double.PositiveInfinity, violation);

    /// <summary>Strictly better, so whichever came first wins a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Beats(Fitness other) => Violation < other.Violation || (Violation == other.Violation && Cost < other.Cost);

    public int CompareTo(Fitness other) => Beats(other) ? -1 : other.Beats(this) ? 1 : 0;

    /// <summary>As if a violation up to <paramref name="epsilon"/> were none.</summary>
    public Fitness Within(double epsilon) => Violation <= epsilon && Cost < double.PositiveInfinity ? new(Cost, 0) : this;

    /// <summary>
    /// By how much this beats <paramref name="other"/>, in violation if that differs; 0 where it does not, and always finite.
    /// </summary>
    public double GainOver(Fitness other) =>
        !Beats(other) || other.IsFailed
            ? 0
            : Math.Min(Violation < other.Violation ? other.Violation - Violation : other.Cost - Cost, 1e290);

    /// <summary>Whether the two differ by no more than rounding explains.</summary>
    public bool IsCloseTo(Fitness other, double relative = 1e-13) =>
        Math.Abs(Violation - other.Violation) <= relative * Violation && Math.Abs(Cost - other.Cost) <= (relative * Math.Abs(Cost)) + 1e-30;
}
