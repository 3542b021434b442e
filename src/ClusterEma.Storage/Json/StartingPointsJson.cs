using System.Text.Json;

namespace ClusterEma.Storage;

/// <summary>The member <c>start</c> of a plan or of a submission's options: an array of points, left out where there are none.</summary>
internal static class StartingPointsJson
{
    public const string Name = "start";

    public static void Write(Utf8JsonWriter json, IReadOnlyList<double[]> points)
    {
        if (points.Count == 0)
        {
            return;
        }

        json.WriteStartArray(Name);
        foreach (var point in points)
        {
            json.WriteStartArray();
            Array.ForEach(point, json.WriteNumberValue);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    public static double[][] Read(JsonFields owner) => owner.Has(Name)
        ? owner.Get(Name, "an array of points, each an array of finite numbers", points => points.EnumerateArray().Select(Read).ToArray())
        : [];

    private static double[] Read(JsonElement point) => [.. point.EnumerateArray().Select(JsonFields.AsNumber)];
}
