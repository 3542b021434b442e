using System.Text.Json;

namespace ClusterEma.Storage;

internal static class RunListJson
{
    public static void Write(Utf8JsonWriter json, IReadOnlyList<StoredRun> runs)
    {
        json.WriteStartArray();
        foreach (var run in runs)
        {
            StoredRunJson.Write(json, run);
        }

        json.WriteEndArray();
    }

    public static IReadOnlyList<StoredRun> Read(JsonElement json) => [.. json.EnumerateArray().Select(StoredRunJson.Read)];
}
