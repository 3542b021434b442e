using System.Text.Json;
using ClusterEma.Json;

namespace ClusterEma.Storage;

/// <summary>A result with some more fields, so that whatever reads a result reads this too.</summary>
internal static class StoredRunJson
{
    public static void Write(Utf8JsonWriter json, StoredRun run)
    {
        json.WriteStartObject();
        ResultJson.WriteFields(json, run.Result);
        WorkerUseJson.WriteField(json, run.Result.Workers);
        json.WriteString("state", run.State.ToString().ToLowerInvariant());
        json.WriteString("created", run.Created.UtcDateTime);
        json.WriteBoolean("cluster", run.OnCluster);
        json.WriteField("progress", run.Progress, RunProgressJson.Write);
        json.WriteString("error", run.Error);
        json.WriteEndObject();
    }

    public static StoredRun Read(JsonElement json)
    {
        var fields = new JsonFields(json, "run");
        try
        {
            return new StoredRun(
                fields.Choice<RunState>("state"),
                fields.Get("created", "a time such as 2030-01-31T12:00:00Z", value => value.GetDateTimeOffset()),
                fields.Flag("cluster"),
                ResultJson.ReadResult(json) with { Workers = WorkerUseJson.ReadField(fields) },
                fields.ObjectOrNull("progress", RunProgressJson.Read),
                fields.TextOrNull("error"));
        }
        catch (JsonException error)
        {
            throw new InputException(error.Message, error);
        }
    }
}
