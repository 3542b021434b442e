using System.Runtime.CompilerServices;

namespace ClusterEma.Model;

/// <summary>
/// What the one ordering needs of an evaluation: feasible first, by cost; then infeasible, by violation; failed last.
/// Cost is minimized, so it is the negated value when maximizing. Neither number is ever NaN.
/// </summary>
internal readonly record struct Fitness(double Cost, double Violation)
{
    public static Fitness Failed => new(double.PositiveInfinity, double.PositiveInfinity);

    public bool IsFeasible => Violation == 0;

    public bool IsFailed => double.IsPositiveInfinity(Violation);

    /// <summary>Strictly better, so whichever came first wins a tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Beats(Fitness other) => Violation < other.Violation || (Violation == other.Violation && Cost < other.Cost);
}
