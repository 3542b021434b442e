using System.Buffers;
using System.Text.Json;

namespace ClusterEma.Storage;

/// <summary>The shapes that every writer of JSON needs.</summary>
/// <remarks>
/// Runs, results and histories are mapped by hand, because their released JSON does not mirror their types: a run extends its result's
/// object, variables are members under their own names, values have the user's sign, and null stands for NaN in one field and for
/// infinity in the next. The source generator would need a second set of types and this same mapping to fill them, and its errors name
/// .NET types, where <see cref="JsonFields"/> says what a field must be. JSON that does mirror a type goes through the serializer.
/// </remarks>
internal static class JsonOutput
{
    /// <summary>On one line.</summary>
    public static byte[] ToBytes(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            write(json);
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static byte[] ToBytes<T>(T value, Action<Utf8JsonWriter, T> write) => ToBytes(json => write(json, value));

    /// <summary>A field that is null where there is no value.</summary>
    public static void WriteField<T>(this Utf8JsonWriter json, string name, T? value, Action<Utf8JsonWriter, T> write)
    {
        json.WritePropertyName(name);
        if (value is null)
        {
            json.WriteNullValue();
        }
        else
        {
            write(json, value);
        }
    }

    public static void WriteField(this Utf8JsonWriter json, string name, long? value) =>
        json.WriteField(name, value, (to, whole) => to.WriteNumberValue(whole!.Value));

    /// <summary>An array of objects: a field, or without a <paramref name="name"/> a value.</summary>
    public static void WriteObjects<T>(this Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> writeFields)
    {
        if (name is not null)
        {
            json.WritePropertyName(name);
        }

        json.WriteStartArray();
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
