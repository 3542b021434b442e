using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Code;

/// <summary>The lines that a program reads and writes.</summary>
internal sealed partial class LineFormat(IReadOnlyList<Variable> variables, string[] outputs)
{
    /// <summary>Labels keep their letters, for programs that have no JSON reader.</summary>
    public static JsonWriterOptions Writing => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public string Expected =>
        $"one line such as {(outputs.Length == 1 ? "1.5 or " : "")}{{{string.Join(", ", outputs.Select(name => $"\"{name}\": 1.5"))}}}";

    public void Write(Utf8JsonWriter json, ArrayBufferWriter<byte> line, ReadOnlySpan<double> values)
    {
        line.ResetWrittenCount();
        json.Reset(line);
        json.WriteStartObject();
        foreach (var variable in variables)
        {
            json.WritePropertyName(variable.Name);
            if (variable.IsVector)
            {
                json.WriteStartArray();
            }

            foreach (var value in values[..variable.Count])
            {
                if (variable.Labels is { } labels)
                {
                    json.WriteStringValue(labels[(int)value]);
                }
                else
                {
                    json.WriteNumberValue(value == 0 ? 0 : value);
                }
            }

            if (variable.IsVector)
            {
                json.WriteEndArray();
            }

            values = values[variable.Count..];
        }

        json.WriteEndObject();
        json.Flush();
        line.Write("\n"u8);
    }

    /// <summary>Fills the outputs, with NaN where the program marks a failure, or says why the reply cannot be read.</summary>
    public string? Read(ReadOnlySpan<byte> reply, Span<double> numbers)
    {
        if (outputs.Length == 1 && double.TryParse(reply, NumberStyles.Float, CultureInfo.InvariantCulture, out numbers[0]))
        {
            return null;
        }

        try
        {
            return ReadJson(reply, numbers);
        }
        catch (JsonException)
        {
            // JSON has no words for these, and each language prints its own.
            var plain = NotFinite().Replace(Encoding.UTF8.GetString(reply), match => match.Value[0] == '"' ? match.Value : "null");
            try
            {
                return ReadJson(Encoding.UTF8.GetBytes(plain), numbers);
            }
            catch (JsonException)
            {
                return "is neither a number nor a JSON object";
            }
        }
    }

    [GeneratedRegex("""
        "(\\.|[^"\\])*"|[-+]?(nan|infinity|inf)
        """, RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex NotFinite();

    private string? ReadJson(ReadOnlySpan<byte> reply, Span<double> numbers)
    {
        using var document = JsonDocument.Parse(reply.ToArray());
        var root = document.RootElement;
        numbers.Fill(double.NaN);
        if (root.ValueKind != JsonValueKind.Object)
        {
            return root.ValueKind == JsonValueKind.Null ? null : "is not a JSON object of the outputs";
        }

        for (var i = 0; i < outputs.Length; i++)
        {
            if (!root.TryGetProperty(outputs[i], out var output) || output.ValueKind is not (JsonValueKind.Number or JsonValueKind.Null))
            {
                return $"has no number for \"{outputs[i]}\"";
            }

            numbers[i] = output.ValueKind == JsonValueKind.Number && output.TryGetDouble(out var number) ? number : double.NaN;
        }

        return null;
    }
}
