using System.Text.Json;
using ClusterEma.Json;

namespace ClusterEma.Storage;

internal static class RunProgressJson
{
    public static void Write(Utf8JsonWriter json, RunProgress progress)
    {
        json.WriteStartObject();
        json.WriteNumber("evaluations", progress.Evaluations);
        json.WriteNumber("failed_evaluations", progress.FailedEvaluations);
        ResultJson.WriteNumber(json, "seconds", progress.Seconds);
        ResultJson.WriteNumber(json, "fraction", progress.Fraction);
        json.WriteField("best", progress.Best, WriteScore);
        ResultJson.WriteField(json, progress.FrontScore);
        json.WriteObjects("islands", progress.Islands, island =>
        {
            json.WriteString("algorithm", island.Algorithm);
            json.WriteNumber("evaluations", island.Evaluations);
            json.WriteField("best", island.Best, WriteScore);
        });
        WorkerUseJson.WriteField(json, progress.Workers);
        if (progress.Waiting is { } reason)
        {
            json.WriteString("waiting", reason);
        }

        json.WriteEndObject();
    }

    public static RunProgress Read(JsonElement json)
    {
        var fields = new JsonFields(json, "progress");
        return new RunProgress(
            fields.Long("evaluations"),
            fields.Long("failed_evaluations"),
            fields.NumberOrNull("seconds") ?? 0,
            fields.NumberOrNull("fraction") ?? 0,
            fields.ObjectOrNull("best", ReadScore),
            fields.Get("islands", "an array", value => value.EnumerateArray().Select(ReadIsland).ToArray()))
        {
            Workers = WorkerUseJson.ReadField(fields),
            FrontScore = ResultJson.ReadFrontScore(json),
            Waiting = fields.TextOrNull("waiting"),
        };
    }

    public static void WriteScore(Utf8JsonWriter json, Score score)
    {
        json.WriteStartObject();
        ResultJson.WriteNumber(json, "value", score.Value);
        ResultJson.WriteNumber(json, "violation", score.Violation);
        json.WriteEndObject();
    }

    private static Score ReadScore(JsonElement json)
    {
        var fields = new JsonFields(json, "best");
        return new Score(fields.NumberOrNull("value") ?? double.NaN, fields.NumberOrNull("violation") ?? double.PositiveInfinity);
    }

    private static IslandProgress ReadIsland(JsonElement json)
    {
        var fields = new JsonFields(json, "island");
        return new IslandProgress(fields.Text("algorithm"), fields.Long("evaluations"), fields.ObjectOrNull("best", ReadScore));
    }
}
