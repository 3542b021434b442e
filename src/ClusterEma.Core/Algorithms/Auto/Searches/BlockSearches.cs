using ClusterEma.Algorithms.Blocks;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The search by blocks, for groups of variables that are too large for the coordinate search.</summary>
internal static class BlockSearches
{
    public static SearchInfo Info { get; } = new(
        new SearchName(11, "blocks", "blocks"),
        SearchInfo.SwitchFor("blocks", "Find the blocks of variables that interact, and search each on its own."),
        (setup, task) => new BlockSearch(setup, task.PatchOf(setup.Box.Dimension), task.OwnGroups(setup.Box.Dimension)))
    {
        Suits = problem => problem is { HasContinuous: true, IsScarce: false, Structure: { } structure }
            && structure.Groups.Any(group => group.Length > Patch.LargestBlock),

        // With few variables a descent of them all is quicker, so the races come first.
        Opening = (problem, left) => problem.IsLarge ? (long)(Shares.Blocks * left) : 0,

        // Where populations can converge on all variables, they find better optima of rugged blocks than its short starts do.
        Share = problem => problem is { IsSmall: false, IsLarge: false, IsAmple: false } ? new(12, Place: 0) : default,
        BuildsOnBest = true,
        IsDivisible = true,
        Beside = _ => CmaesSearches.Narrow,
    };
}
