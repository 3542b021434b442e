using System.Text.Json;

namespace ClusterEma.Json;

/// <summary>Numbers and texts as results hold them. A number that is not finite is null.</summary>
internal static class JsonParts
{
    public static double Number(JsonElement json, double forNull = double.NaN) =>
        json.ValueKind == JsonValueKind.Null ? forNull : json.GetDouble();

    public static string Text(JsonElement json) => json.GetString() ?? throw new FormatException("A text is null.");

    /// <summary>The items of an array that may be left out.</summary>
    public static T[] Items<T>(JsonElement owner, string name, Func<JsonElement, T> read) =>
        owner.TryGetProperty(name, out var array) ? [.. array.EnumerateArray().Select(read)] : [];

    public static void WriteValue(Utf8JsonWriter json, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    /// <summary>Like <see cref="WriteArray"/>. Null is written as such.</summary>
    public static void WriteTexts(this Utf8JsonWriter json, string? name, IEnumerable<string>? texts)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        if (texts is null)
        {
            json.WriteNullValue();
        }
        else
        {
            WriteArray(json, null, texts, (to, text) => to.WriteStringValue(text));
        }
    }

    /// <summary>An array that is a member of this name, or without one an item.</summary>
    public static void WriteArray<T>(Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<Utf8JsonWriter, T> write)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteStartArray();
        foreach (var item in items)
        {
            write(json, item);
        }

        json.WriteEndArray();
    }
}
