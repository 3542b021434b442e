namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>Every search that <c>auto</c> can give to an island. Of two that did equally well, the earlier is preferred.</summary>
internal static class SearchRegistry
{
    public static IReadOnlyList<SearchInfo> All { get; } =
    [
        StructureProbe.Info,
        MarketSearches.Balanced,
        MarketSearches.Oscillating,
        LshadeSearch.Info,
        CmaesSearches.Wide,
        CmaesSearches.Narrow,
        DescentSearches.Descent,
        DescentSearches.Hopping,
    ];

    public static SearchInfo Find(int number) =>
        All.FirstOrDefault(search => search.Number == number) ?? throw new InvalidDataException($"auto has no search number {number}.");
}
