using System.Text.Json;

namespace ClusterEma.Storage;

/// <summary>
/// The members <c>start</c> and <c>known</c> of a plan or of a submission's options: arrays of points, left out where empty.
/// </summary>
internal static class StartingPointsJson
{
    public const string Name = "start";
    public const string Known = "known";

    public static void Write(Utf8JsonWriter json, IReadOnlyList<double[]> points, string name = Name)
    {
        if (points.Count == 0)
        {
            return;
        }

        json.WriteStartArray(name);
        foreach (var point in points)
        {
            json.WriteStartArray();
            Array.ForEach(point, json.WriteNumberValue);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    public static double[][] Read(JsonFields owner, string name = Name) => owner.Has(name)
        ? owner.Get(name, "an array of points, each an array of finite numbers", points => points.EnumerateArray().Select(Read).ToArray())
        : [];

    private static double[] Read(JsonElement point) => [.. point.EnumerateArray().Select(JsonFields.AsNumber)];
}
