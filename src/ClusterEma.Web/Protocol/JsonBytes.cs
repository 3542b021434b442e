using System.Buffers;
using System.Text.Json;

namespace ClusterEma.Web.Protocol;

internal static class JsonBytes
{
    public const string MediaType = "application/json";

    /// <summary>On one line, as an event of a stream needs it.</summary>
    public static ReadOnlyMemory<byte> Of(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            write(json);
        }

        return buffer.WrittenMemory;
    }

    /// <summary>Whether <paramref name="error"/> is how a reader says that the JSON has another shape.</summary>
    public static bool IsMismatch(Exception error) =>
        error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException;
}
