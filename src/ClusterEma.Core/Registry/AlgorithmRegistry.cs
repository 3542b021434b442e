using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Auto;
using ClusterEma.Algorithms.Baselines;
using ClusterEma.Algorithms.Evolution;
using ClusterEma.Algorithms.Genetics;
using ClusterEma.Algorithms.Markets;
using ClusterEma.Algorithms.Pareto;
using ClusterEma.Algorithms.Surrogate;
using ClusterEma.Input;

namespace ClusterEma.Registry;

/// <summary>Every algorithm that a run can name.</summary>
internal static class AlgorithmRegistry
{
    public const string Default = "auto";

    public static IReadOnlyList<AlgorithmInfo> All { get; } =
    [
        AutoAlgorithm.Info,
        Ema.Info,
        Mql5Market.Info,
        Hybrids.Emga,
        Hybrids.EmaQb,
        Hybrids.EmaSce,
        Hybrids.EmaSceQb,
        StockExchange.Info,
        GeneticAlgorithm.Ga,
        GeneticAlgorithm.Qb,
        ShuffledComplexes.Info,
        ParticleSwarm.Info,
        DifferentialEvolution.Info,
        RandomSearch.Info,
        AdaptiveMarket.Info,
        EvolutionAlgorithms.Lshade,
        EvolutionAlgorithms.Cmaes,
        SurrogateAlgorithm.Info,
        ParetoMarket.Info,
        Nsga2.Info,
    ];

    /// <summary>What the schedulers can assign, for reading and writing histories.</summary>
    public static IReadOnlyList<SearchName> Searches { get; } =
        [.. All.SelectMany(algorithm => algorithm.Scheduler.Searches).Distinct(), SearchName.Known];

    /// <summary>Null for 0, which stands for an island's own algorithm.</summary>
    public static SearchName? SearchNumbered(int number) => Searches.FirstOrDefault(search => search.Number == number);

    /// <summary>The algorithms of a list with commas, in its order.</summary>
    public static AlgorithmInfo[] Parse(string names, IReadOnlyList<AlgorithmInfo>? custom = null) =>
        [.. names.Split(',', StringSplitOptions.TrimEntries).Select(name => Find(name, [.. All, .. custom ?? []]))];

    public static AlgorithmInfo Find(string name) => Find(name, All);

    private static AlgorithmInfo Find(string name, IReadOnlyList<AlgorithmInfo> known) =>
        known.FirstOrDefault(algorithm => string.Equals(algorithm.Name, name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"Unknown algorithm '{name}'.{Spelling.HintOrList(name, [.. known.Select(one => one.Name)])}")
        {
            Option = "algorithm",
        };
}
