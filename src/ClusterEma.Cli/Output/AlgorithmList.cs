using System.Text.Json;
using ClusterEma.Algorithms;
using ClusterEma.Json;
using ClusterEma.Registry;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>The registry, with what <c>--set</c> can change in each algorithm.</summary>
internal static class AlgorithmList
{
    public static void Write(TextWriter text)
    {
        foreach (var algorithm in AlgorithmRegistry.All)
        {
            var mark = algorithm.Name == AlgorithmRegistry.Default ? " (the default)" : "";
            text.WriteLine($"{algorithm.Name}{mark}: {algorithm.Summary} [{algorithm.Source}]");
            Columns.Write(text, [["Parameter", "Default", "Range", "Meaning"], .. algorithm.Parameters.Select(Row)], indent: "  ");
            text.WriteLine();
        }

        text.WriteLine("Choose with --algorithm NAME, and change a parameter with --set KEY=VALUE.");
    }

    public static void Write(Utf8JsonWriter json)
    {
        json.WriteObjects(null, AlgorithmRegistry.All, algorithm =>
        {
            json.WriteString("name", algorithm.Name);
            json.WriteString("summary", algorithm.Summary);
            json.WriteString("source", algorithm.Source);
            json.WriteBoolean("default", algorithm.Name == AlgorithmRegistry.Default);
            json.WriteObjects("parameters", algorithm.Parameters, parameter =>
            {
                json.WriteString("name", parameter.Name);
                ResultJson.WriteNumber(json, "default", parameter.Default);
                ResultJson.WriteNumber(json, "min", parameter.Min);
                ResultJson.WriteNumber(json, "max", parameter.Max);
                json.WriteBoolean("integer", parameter.IsWhole);
                json.WriteString("description", parameter.Description);
            });
        });
    }

    private static string[] Row(Parameter parameter) =>
    [
        parameter.Name,
        Figures.Number(parameter.Default),
        $"{Figures.Number(parameter.Min)} to {Figures.Number(parameter.Max)}",
        parameter.Description,
    ];
}
