using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Pareto;

/// <summary>
/// Another search inside a <see cref="ParetoMarket"/>. It may propose a point in place of a trade, and hears of them all.
/// </summary>
internal interface IAdviser
{
    /// <summary>Writes the trial's point, or returns false to leave it to others. So many evaluations have been made.</summary>
    bool TryPropose(Trial trial, long spent);

    /// <summary>Hears of an evaluation, and what it gained the shareholders. The trial is null unless it is the adviser's own.</summary>
    void Observe(Trial? own, ReadOnlySpan<double> point, Fitness fitness, ReadOnlySpan<double> row, double gain);

    void Persist(Archive archive);
}
