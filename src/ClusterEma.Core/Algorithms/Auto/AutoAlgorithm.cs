using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Pareto;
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
            SearchInfo.SwitchFor("ends", "With several objectives, drive the front's middle and ends with one-objective searches."),
            new("isolation", 0.9, 0, 1, "The part of its budget that a search spends before it takes in migrants."),
        ],
        setup => setup.IsTradeOff ? ForTradeOff(setup) : new SearchHost(setup))
    {
        Revision = 5,
        FindsFronts = true,
        RowsPerMember = 4,
        DefaultInFlight = ModelSearch.WidthFor,
        Scheduler = new("auto", setup => setup.Algorithm.IsTradeOff ? new EvenSplit() : new AutoScheduler(setup))
        {
            Revision = 4,
            Searches = [.. SearchRegistry.All.Select(search => search.Name)],
        },
    };

    private static ParetoMarket ForTradeOff(AlgorithmSetup setup)
    {
        var budget = setup.Horizon.Evaluations;
        var isWorthModels = (setup.IsCostly || budget <= Shares.AllModelled) && setup.Settings["surrogate"] != 0
            && FrontAdviser.Suits(setup);
        var drivesEnds = setup.Settings["ends"] != 0 && !(isWorthModels && budget <= FrontAdviser.MostCalls);
        return new(setup, ModelSearch.WidthFor(setup.Settings, budget), (members, trades) =>
        [
            .. drivesEnds ? [new EndSearch(setup, members)] : Array.Empty<IAdviser>(),
            .. isWorthModels ? [new FrontAdviser(setup, members, trades)] : Array.Empty<IAdviser>(),
        ]);
    }
}
