using ClusterEma.Algorithms.Elites;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The search that recombines elites without descents. <see cref="DescentSearches.Hopping"/> does so with them.</summary>
internal static class EliteSearches
{
    /// <summary>A value that is good in one point is good in another only where the cost is a sum.</summary>
    public static SearchInfo Crossing { get; } = new(
        new SearchName(12, "crossing", "crossing"),
        SearchInfo.SwitchFor("crossing", "Recombine the islands' elites block by block, where the cost is a sum over blocks."),
        (setup, task) => new Crossing(setup, task.PatchOf(setup.Box.Dimension)))
    {
        Suits = problem => problem is { Structure.Block: > 0, HasCurvedEquality: false, Dimension: <= ElitePool.MostVariables },
        Recombining = problem => AnnealingSearch.Info.RecombiningOn(problem) > 0 ? 0
            : problem.HasEqualities ? Shares.Crossing
            : problem.IsLarge || problem.IsConstrained ? 0 : Shares.Recombining,
    };
}
