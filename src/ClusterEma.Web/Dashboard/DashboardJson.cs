using System.Globalization;
using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Storage;

namespace ClusterEma.Web.Dashboard;

/// <summary>Runs as the page shows them, in a size that does not grow with islands, variables or constraints.</summary>
internal static class DashboardJson
{
    private const int MostRows = 100;

    public static void WriteList(Utf8JsonWriter json, IEnumerable<StoredRun> runs)
    {
        json.WriteObjects(null, runs, run =>
        {
            WriteSummary(json, run);
        });
    }

    public static void WriteRun(Utf8JsonWriter json, StoredRun run)
    {
        json.WriteStartObject();
        WriteSummary(json, run);

        // JavaScript's numbers would round a long seed.
        json.WriteString("seed", run.Result.Seed.ToString(CultureInfo.InvariantCulture));
        json.WriteString("stop", run.Result.Stop?.ToString().ToLowerInvariant());
        json.WriteNumber("parallel", run.Result.Parallel);
        json.WriteBoolean("async", run.Result.IsAsync);
        WorkerUseJson.WriteField(json, run.Result.Workers);
        json.WriteString("error", run.Error);
        json.WriteString("first_failure", run.Result.FirstFailure);
        json.WriteTexts("warnings", run.Result.Warnings);
        json.WriteObjects("folders", run.Result.Folders, folder =>
        {
            json.WriteString("place", folder.Place);
            json.WriteBoolean("failed", folder.Failure is not null);
        });
        json.WriteNumber("point_evaluations", run.Result.Evaluations);
        json.WriteField("point", run.Result.Best, WritePoint);
        json.WriteEndObject();
    }

    private static void WriteSummary(Utf8JsonWriter json, StoredRun run)
    {
        var (result, progress) = (run.Result, run.Progress);
        json.WriteString("id", run.Id);
        json.WriteString("problem", result.Problem);
        json.WriteString("algorithm", result.Algorithm);
        json.WriteString("state", run.State.ToString().ToLowerInvariant());
        json.WriteString("waiting", run.State == RunState.Running ? progress?.Waiting : null);
        json.WriteString("created", run.Created.UtcDateTime);
        json.WriteNumber("island_count", result.Islands);
        json.WriteNumber("evaluations", progress?.Evaluations ?? result.Evaluations);
        json.WriteNumber("failed_evaluations", progress?.FailedEvaluations ?? result.FailedEvaluations);
        ResultJson.WriteNumber(json, "seconds", progress?.Seconds ?? result.Seconds);
        ResultJson.WriteNumber(json, "fraction", progress?.Fraction);
        json.WriteField("best", progress?.Best ?? result.BestScore, RunProgressJson.WriteScore);
    }

    private static void WritePoint(Utf8JsonWriter json, Solution point)
    {
        json.WriteStartObject();
        ResultJson.WriteNumber(json, "value", point.Value);
        ResultJson.WriteNumber(json, "standard_error", point.StandardError);
        json.WriteNumber("variable_count", point.Variables.Sum(variable => variable.Numbers.Count));
        json.WriteStartArray("variables");
        var numbers = point.Variables.SelectMany(variable => variable.Numbers.Select((_, i) => (variable, i)));
        foreach (var (variable, i) in numbers.Take(MostRows))
        {
            json.WriteStartObject();
            json.WriteString("name", variable.ElementName(i));
            ResultJson.WriteNumber(json, "value", variable.Numbers[i]);
            json.WriteString("label", variable.Labels?[i]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteNumber("constraint_count", point.Constraints.Count);
        json.WriteObjects("constraints", point.Constraints.OrderBy(constraint => constraint.Slack).Take(MostRows), constraint =>
        {
            json.WriteString("name", constraint.Name);
            ResultJson.WriteNumber(json, "slack", constraint.Slack);
            json.WriteBoolean("satisfied", constraint.IsSatisfied);
        });
        json.WriteEndObject();
    }
}
