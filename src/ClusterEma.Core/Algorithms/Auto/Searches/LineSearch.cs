using ClusterEma.Algorithms.Lines;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>Line searches along one variable after another, which open where there are so many that each gets few evaluations.</summary>
internal static class LineSearch
{
    public static SearchInfo Info { get; } = new(
        new SearchName(14, "lines", "lines"),
        SearchInfo.SwitchFor("lines", "Open with a line search along each variable, where there are many."),
        (setup, task) => new LineSweep(setup, task.PatchOf(setup.Box.Dimension), isSum: task.Structure.Block > 0))
    {
        Suits = problem => problem is { IsLarge: true, HasContinuous: true, IsConstrained: false },

        // Variables that interact gain more from moving together, if the budget allows that.
        Opening = (problem, left) => problem is { Structure: { Groups: [], Block: var block }, HasSwept: false }
            && (block == 1 || (block == 0 && problem.IsScarce)) && left > Line.FewestSamples * problem.Dimension
            ? Math.Min((long)(Shares.Lines * left), (long)(Line.FewestSamples + Line.MostSamples + 1) * problem.Dimension)
            : 0,
        IsDivisible = true,
        Beside = _ => MarketSearches.Oscillating,
    };
}
