using ClusterEma.Input;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Every problem that a run can name.</summary>
internal static class ProblemCatalogue
{
    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        .. EmaFunctions.All,
        .. SetoSuite.Entries,
        .. EngineeringDesigns.All,
        .. DispatchSystems.All,
    ];

    public static CatalogueEntry Find(string name) =>
        All.FirstOrDefault(entry => string.Equals(entry.Name, name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"Unknown problem '{name}'.{Spelling.Hint(name, All.Select(entry => entry.Name))}");
}
