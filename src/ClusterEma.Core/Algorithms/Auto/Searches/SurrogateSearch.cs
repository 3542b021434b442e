using ClusterEma.Algorithms.Surrogate;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The search by models, which opens where calls are few or costly.</summary>
internal static class SurrogateSearch
{
    // Beside other searches: the most variables and calls for which choosing the points takes seconds, and not minutes.
    private const int MostVariables = 30;
    private const long MostCalls = 1500;
    private const int MostItems = 4;

    public static SearchInfo Info { get; } = new(
        new SearchName(9, "surrogate", "surrogate"),
        SearchInfo.SwitchFor("surrogate", "Use surrogate, where calls are few, costly or noisy."),
        (setup, _) => new ModelSearch(setup))
    {
        // The distance between two orders' keys says little of their costs.
        Suits = problem => ModelSearch.Suits(problem.Setup.Box, problem.Setup.Limits)
            && problem.Setup.Box.Orderings.Sum(ordering => ordering.Count) <= MostItems,
        Opening = (problem, left) => TakesAll(problem) ? left
            : problem is { IsWorthModels: true, IsSeparable: false, Dimension: <= MostVariables }
                ? Math.Min(left / 2, problem.Setup.Widened(Math.Min(MostCalls, Shares.Modelled * problem.Dimension)))
                : 0,
        OpensAnyProblem = true,
        MostAveraged = 200_000,
    };

    /// <summary>Whether the budget is so small that no other search should open.</summary>
    public static bool TakesAll(ProblemTraits problem) =>
        problem is { IsWorthModels: true, Structure: null } && problem.Budget <= problem.Setup.Widened(Shares.AllModelled)
        && Info.IsAllowedOn(problem);
}
