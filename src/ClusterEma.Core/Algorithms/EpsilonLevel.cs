using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>
/// The ε-constrained method (Takahama and Sakai 2006): a population treats violations up to ε as none, and ε shrinks to 0 as it goes on.
/// So it can move along a feasible region too thin to hit by chance. The run's best point is always chosen without ε.
/// </summary>
internal sealed class EpsilonLevel
{
    private const double EndsAt = 0.6;
    private const double Power = 6;

    private double _initial;

    /// <summary>Sets ε so that a fifth of a random population is within it. It is 0 where feasible points are common.</summary>
    public void Initialize(Rows population, ReadOnlySpan<int> ranked)
    {
        var fitness = population.Fitness[ranked[ranked.Length / 5]];
        _initial = fitness.IsFailed || fitness.IsRejected ? 0 : fitness.Violation;
    }

    /// <summary>Lowers ε once half of the population is within it, so that the population cannot converge while infeasible.</summary>
    public void Tighten(Rows population, ReadOnlySpan<int> ranked, double progress)
    {
        var (epsilon, within) = (At(progress), 0);
        for (var i = 0; epsilon > 0 && i < ranked.Length; i++)
        {
            within += population.Fitness[ranked[i]].Violation <= epsilon ? 1 : 0;
        }

        _initial *= 2 * within > ranked.Length ? 0.85 : 1;
    }

    public double At(double progress) => _initial == 0 || progress >= EndsAt ? 0 : _initial * Math.Pow(1 - (progress / EndsAt), Power);

    public void Persist(Archive archive) => archive.Value(ref _initial);
}
