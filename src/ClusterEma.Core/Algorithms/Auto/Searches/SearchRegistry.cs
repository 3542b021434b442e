namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>Every search that <c>auto</c> can give to an island.</summary>
/// <remarks>They open and recombine in this order, and of two that did equally well the earlier is preferred.</remarks>
internal static class SearchRegistry
{
    public static IReadOnlyList<SearchInfo> All { get; } =
    [
        LeastSquaresSearches.Opening,
        LeastSquaresSearches.Starts,
        StructureProbe.Info,
        GroupingProbe.Info,
        MagnitudeSearch.Info,
        SurrogateSearch.Info,
        LineSearch.Info,
        BlockSearches.Info,
        MarketSearches.Balanced,
        MarketSearches.Oscillating,
        LshadeSearch.Info,
        CmaesSearches.Wide,
        CmaesSearches.Narrow,
        DescentSearches.Descent,
        AnnealingSearch.Info,
        EliteSearches.Crossing,
        DescentSearches.Hopping,
    ];

    public static SearchInfo Find(int number) =>
        All.FirstOrDefault(search => search.Number == number) ?? throw new InvalidDataException($"auto has no search number {number}.");
}
