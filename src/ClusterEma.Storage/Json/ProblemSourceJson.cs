using System.Text.Json;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;

namespace ClusterEma.Storage;

internal static class ProblemSourceJson
{
    public static void Write(Utf8JsonWriter json, ProblemSource source)
    {
        json.WriteStartObject();
        json.WriteString("name", source.Name);
        json.WriteString("text", source.Text);
        json.WriteField("dim", source.Dimension);
        json.WriteField("shift", source.Shift);
        if (source.Folder is not null)
        {
            json.WriteString("folder", source.Folder);
        }

        if (!source.Files.IsEmpty)
        {
            json.WriteStartObject("files");
            foreach (var (name, text) in source.Files.Texts)
            {
                json.WriteString(name, text);
            }

            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static ProblemSource Read(JsonElement json)
    {
        var fields = new JsonFields(json, "problem");
        return new ProblemSource(
            fields.Text("name"), fields.TextOrNull("text"), fields.Has("dim") ? fields.Int("dim") : null, fields.LongOrNull("shift"))
        {
            Folder = fields.TextOrNull("folder"),
            Files = fields.Has("files") ? ReadFiles(json.GetProperty("files")) : SourceFiles.None,
        };
    }

    private static SourceFiles ReadFiles(JsonElement json)
    {
        var fields = new JsonFields(json, "files");
        return new SourceFiles(json.EnumerateObject().Select(file => KeyValuePair.Create(file.Name, fields.Text(file.Name))));
    }
}
