using ClusterEma.Algorithms.Blocks;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The search by blocks of variables that interact, for problems with too many variables for one covariance matrix.</summary>
internal static class BlockSearches
{
    // Its matrices take up to 4 kB for each.
    private const int MostVariables = 10_000;

    public static SearchInfo Info { get; } = new(
        new SearchName(11, "blocks", "blocks"),
        SearchInfo.SwitchFor("blocks", "Find the blocks of variables that interact, and search each on its own."),
        (setup, _) => new BlockSearch(setup))
    {
        Suits = problem => problem is { IsLarge: true, Dimension: <= MostVariables, HasContinuous: true, IsConstrained: false },
        Opening = (problem, left) => problem is { IsSeparable: false, IsScarce: false } ? (long)(Shares.Blocks * left) : 0,
        Beside = _ => CmaesSearches.Narrow,
    };
}
