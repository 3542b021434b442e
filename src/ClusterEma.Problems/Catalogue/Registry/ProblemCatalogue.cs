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
        LennardJones.Entry,
        .. Cec2017.CecEntry.All,
        .. Bbob.BbobEntry.All,
        .. Lsgo.LsgoEntry.All,
        .. Stand.StandEntry.All,
        .. TradeOffs.TradeOffEntry.All,
    ];

    /// <summary>Null for an unknown name. A name that was withdrawn is refused.</summary>
    public static CatalogueEntry? FindOrNull(string name)
    {
        Cec2017.CecEntry.RefuseWithdrawn(name);
        return All.FirstOrDefault(entry => string.Equals(entry.Name, name, StringComparison.OrdinalIgnoreCase))
            ?? TradeOffs.TradeOffEntry.FindVariant(name);
    }

    public static CatalogueEntry Find(string name) =>
        FindOrNull(name)
        ?? throw new InputException($"Unknown problem '{name}'.{Spelling.Hint(name, All.Select(entry => entry.Name))}");
}
