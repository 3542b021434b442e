using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterEma.Studies.Analysis;

namespace ClusterEma.Studies.Exports;

/// <summary>A summary without the curves of its cases, for scripts. A number that is not finite is null.</summary>
internal static class StudyJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower), new FiniteOrNull() },
    };

    public static void Write(Utf8JsonWriter json, StudySummary study, string folder)
    {
        var cases = study.Cases.Select(problem => new
        {
            problem.Problem,
            problem.Dimension,
            problem.Shifted,
            problem.Sense,
            problem.BestKnown,
            problem.Target,
            Results = problem.Cells.Select(cell => new { cell.Algorithm, cell.Rank, cell.Statistics, cell.Values, cell.Command }),
            problem.Tests,
        });
        JsonSerializer.Serialize(
            json,
            new
            {
                study.Name,
                Complete = true,
                Out = folder,
                study.Command,
                study.Build,
                study.Runs,
                study.Alpha,
                study.Algorithms,
                cases,
                study.Overall,
                study.TargetsReached,
                study.Warnings,
                study.Notes,
            },
            Options);
    }

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<double?>(writer, double.IsFinite(value) ? value : null);
    }
}
