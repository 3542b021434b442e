using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Catalogue.Lsgo;
using ClusterEma.Problems.Catalogue.Stand;
using ClusterEma.Problems.Catalogue.TradeOffs;

namespace ClusterEma.Studies.Design;

/// <summary>Names that stand for several problems of the catalogue.</summary>
internal static class Suites
{
    public static IReadOnlyDictionary<string, IEnumerable<string>> All { get; } =
        new Dictionary<string, IEnumerable<string>>(StringComparer.OrdinalIgnoreCase)
        {
            ["ema"] = EmaFunctions.Names,
            ["seto"] = SetoSuite.Names,
            ["cec2017"] = CecEntry.All.Select(entry => entry.Name),
            ["bbob"] = BbobEntry.All.Select(entry => entry.Name),
            ["lsgo"] = LsgoEntry.All.Select(entry => entry.Name),
            ["zdt"] = Zdt.Entries.Select(entry => entry.Name),
            ["dtlz"] = Dtlz.With(3).Select(entry => entry.Name),
            ["wfg"] = Wfg.With(3).Select(entry => entry.Name),
            ["stand"] = StandEntry.All.Select(entry => entry.Name),
            ["engineering"] = EngineeringDesigns.All.Select(entry => entry.Name),
            ["dispatch"] = DispatchSystems.All.Select(entry => entry.Name),
        };

    public static IEnumerable<string> Expand(string name) =>
        All.GetValueOrDefault(name) ?? [ProblemCatalogue.FindOrNull(name)?.Name ?? name];

    /// <summary>Whether the name is a suite's or a problem's of the catalogue, and so no file's.</summary>
    public static bool Knows(string name) => All.ContainsKey(name) || ProblemCatalogue.FindOrNull(name) is not null;
}
