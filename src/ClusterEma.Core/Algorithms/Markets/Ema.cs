namespace ClusterEma.Algorithms.Markets;

/// <summary>The original market, with the group sizes of the paper's experiments.</summary>
internal static class Ema
{
    public static IReadOnlyList<Parameter> Parameters { get; } =
    [
        Parameter.Population(50),
        new("balanced-group1", 0.25, 0, 1, "The elite's part of the population in the balanced market."),
        new("balanced-group2", 0.25, 0, 1, "Group 2's part in the balanced market; the rest is group 3."),
        new("oscillating-group1", 0.2, 0, 1, "The elite's part of the population in the oscillating market."),
        new("oscillating-group2", 0.6, 0, 1, "Group 2's part in the oscillating market; the rest is group 3."),
        new("g1-start", 0.2, 0, 1, "Group 2's risk at the start."),
        new("g1-end", 0.05, 0, 1, "Group 2's risk at the end."),
        new("g2-start", 0.2, 0, 1, "Group 3's risk at the start."),
        new("g2-end", 0.05, 0, 1, "Group 3's risk at the end."),
        new("shares", 3, 1, 1_000_000, "The most shares that one purchase or sale is spread over.", IsWhole: true),
    ];

    public static AlgorithmInfo Info { get; } =
        new("ema", "The exchange market algorithm.", "Ghorbani and Babaei 2014", Parameters, setup => new Market(setup, new MarketParts()))
        {
            Check = CheckGroups,
        };

    public static void CheckGroups(Settings settings)
    {
        Groups.Of(settings, "balanced", Groupings.ByRank);
        Groups.Of(settings, "oscillating", Groupings.ByRank);
    }
}
