using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>The catalogue.</summary>
internal static class ProblemList
{
    public static void Write(TextWriter text)
    {
        Columns.Write(text, [["Problem", "Variables", "Bounds", "Best known", "Summary"], .. ProblemCatalogue.All.Select(Row)]);
        text.WriteLine();
        text.WriteLine("* The default; --dim N changes it. DTLZ and WFG take 2 to 10 objectives, as in dtlz2-m5.");
    }

    public static void Write(Utf8JsonWriter json)
    {
        json.WriteObjects(null, ProblemCatalogue.All, entry =>
        {
            json.WriteString("name", entry.Name);
            json.WriteString("summary", entry.Summary);
            json.WriteString("source", entry.Source);
            json.WriteNumber("dimension", entry.DefaultDimension);
            json.WriteBoolean("scalable", entry.IsScalable);
            json.WriteString("bounds", entry.Bounds);
            json.WriteString("sense", entry.Sense == Sense.Maximize ? "maximize" : "minimize");
            json.WriteNumber("objectives", entry.Objectives);
            ResultJson.WriteNumber(json, "best_known", entry.BestKnown);
        });
    }

    private static string[] Row(CatalogueEntry entry) =>
    [
        entry.Name,
        $"{entry.DefaultDimension}{(entry.IsScalable ? "*" : "")}",
        entry.Bounds,
        entry.Objectives > 1 ? $"{entry.Objectives} objectives"
            : $"{(entry.Sense == Sense.Maximize ? "max" : "min")} {(entry.BestKnown is { } best ? Figures.Number(best) : "unknown")}",
        entry.Summary,
    ];
}
