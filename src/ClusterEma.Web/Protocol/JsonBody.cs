using System.Text.Json;

namespace ClusterEma.Web.Protocol;

internal static class JsonBody
{
    public const string MediaType = "application/json";

    /// <summary>Whether <paramref name="error"/> is how a reader says that the JSON has another shape.</summary>
    public static bool IsMismatch(Exception error) =>
        error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException;
}
