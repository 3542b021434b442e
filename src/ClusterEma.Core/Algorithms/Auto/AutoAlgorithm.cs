using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Surrogate;

namespace ClusterEma.Algorithms.Auto;

/// <summary>The registry's entry for <c>auto</c>. Its parameters exist to measure what each part contributes.</summary>
internal static class AutoAlgorithm
{
    public static AlgorithmInfo Info { get; } = new(
        "auto",
        "Runs different searches side by side, and moves the budget to those that do best.",
        "this project",
        [
            Parameter.DerivedPopulation,
            .. SearchRegistry.All.Select(search => search.Switch).Distinct(),
            SearchInfo.SwitchFor("shift", "Move the budget to the searches that did best."),
            SearchInfo.SwitchFor("recombine", "After the first wave, let all islands build on each other's elites."),
            SearchInfo.SwitchFor("polish", "Refine the best point at the end."),
            new("isolation", 0.9, 0, 1, "The part of its budget that a search spends before it takes in migrants."),
        ],
        setup => new SearchHost(setup))
    {
        Revision = 4,
        RowsPerMember = 4,
        DefaultInFlight = ModelSearch.WidthFor,
        Scheduler = new("auto", setup => new AutoScheduler(setup))
        {
            Revision = 3,
            Searches = [.. SearchRegistry.All.Select(search => search.Name)],
        },
    };
}
