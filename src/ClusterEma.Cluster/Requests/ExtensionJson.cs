using System.Text.Json;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Requests;

/// <summary>An extension on its way to the coordinator, with its limits as the command line has them.</summary>
internal static class ExtensionJson
{
    public static void Write(Utf8JsonWriter json, Extension more)
    {
        json.WriteStartObject();
        more.Describe().ToList().ForEach(limit => json.WriteString(limit.Name, limit.Text));
        json.WriteEndObject();
    }

    public static Extension Read(JsonElement json) => Extension.Parse(new JsonFields(json, "extension").TextOrNull);
}
