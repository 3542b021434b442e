using System.Text.Json;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Storage;

internal static class ProblemSourceJson
{
    public static void Write(Utf8JsonWriter json, ProblemSource source)
    {
        json.WriteStartObject();
        json.WriteString("name", source.Name);
        json.WriteString("text", source.Text);
        JsonFields.Write(json, "dim", source.Dimension);
        JsonFields.Write(json, "shift", source.Shift);
        json.WriteEndObject();
    }

    public static ProblemSource Read(JsonElement json)
    {
        var fields = new JsonFields(json, "problem");
        return new ProblemSource(
            fields.Text("name"), fields.TextOrNull("text"), fields.Has("dim") ? fields.Int("dim") : null, fields.LongOrNull("shift"));
    }
}
