using System.Globalization;
using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Storage;
using ClusterEma.Studies.Reports;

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

    /// <summary>Null where it has none.</summary>
    public static void WriteFront(Utf8JsonWriter json, StoredRun run) => ReportPage.WriteData(json, FrontView.Of(run.Result));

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
        json.WriteNumber("objective_count", Math.Max(1, result.Goals.Count));
        ResultJson.WriteField(json, progress?.FrontScore ?? result.FrontScore);
    }

    private static void WriteValues(Utf8JsonWriter json, string noun, IReadOnlyList<VariableValue> values, FitSummary? fit)
    {
        json.WriteNumber($"{noun}_count", values.Sum(value => value.Numbers.Count));
        json.WriteObjects($"{noun}s", values.SelectMany(value => value.Numbers.Select((_, i) => (value, i))).Take(MostRows), element =>
        {
            var (value, i) = element;
            json.WriteString("name", value.Title(i));
            ResultJson.WriteNumber(json, "value", value.Numbers[i]);
            json.WriteString("label", value.Labels?[i] ?? value.ItemNames?[(int)value.Numbers[i] - 1]);
            if (fit is not null && fit.KnownErrors.TryGetValue(value.ElementName(i), out var error))
            {
                ResultJson.WriteNumber(json, "standard_error", error);
            }
        });
    }

    private static void WritePoint(Utf8JsonWriter json, Solution point)
    {
        json.WriteStartObject();
        ResultJson.WriteNumber(json, "value", point.Value);
        ResultJson.WriteNumber(json, "standard_error", point.StandardError);
        WriteValues(json, "variable", point.Variables, point.Fit);
        WriteValues(json, "output", point.Outputs, null);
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
