using System.Text.Json;
using ClusterEma.Model;
using static ClusterEma.Json.JsonParts;

namespace ClusterEma.Json;

/// <summary>A point's variables and named values, as members of its object.</summary>
internal static class ValuesJson
{
    // A writer keeps everything until it is flushed.
    private const int MostPending = 32_768;

    public static void Write(Utf8JsonWriter json, Solution point)
    {
        WriteAll(json, "variables", point.Variables, asLabels: true);
        if (point.Variables.Any(variable => variable.Labels is not null))
        {
            WriteAll(json, "label_indices", point.Variables.Where(variable => variable.Labels is not null), asLabels: false);
        }

        WriteAll(json, "outputs", point.Outputs, asLabels: false);
        var all = point.Variables.Concat(point.Outputs).DistinctBy(value => value.Name).ToList();
        WriteNames(json, "index_names", all.FindAll(value => value.IndexNames.Count > 0), value =>
            WriteArray(json, value.Name, value.IndexNames, (_, names) => json.WriteTexts(null, names)));
        WriteNames(json, "item_names", all.FindAll(value => value.ItemNames is not null), value =>
            json.WriteTexts(value.Name, value.ItemNames));
    }

    /// <summary>The values in one member, which an earlier release may not have written.</summary>
    public static VariableValue[] Read(JsonElement point, string member) =>
        point.TryGetProperty(member, out var values) ? [.. values.EnumerateObject().Select(value => Read(value, point))] : [];

    private static void WriteNames(Utf8JsonWriter json, string member, List<VariableValue> named, Action<VariableValue> write)
    {
        if (named.Count > 0)
        {
            json.WriteStartObject(member);
            named.ForEach(write);
            json.WriteEndObject();
        }
    }

    private static void WriteAll(Utf8JsonWriter json, string name, IEnumerable<VariableValue> variables, bool asLabels)
    {
        json.WriteStartObject(name);
        foreach (var variable in variables)
        {
            json.WritePropertyName(variable.Name);
            if (variable.Numbers.Count == 0)
            {
                WriteArray(json, null, variable.Numbers, WriteValue);
            }

            for (var i = 0; i < variable.Numbers.Count; i++)
            {
                WriteElement(json, variable, i, asLabels);
            }
        }

        json.WriteEndObject();
    }

    private static void WriteElement(Utf8JsonWriter json, VariableValue variable, int i, bool asLabel)
    {
        for (var arrays = Shape.ArraysAt(variable.Shape, i); arrays > 0; arrays--)
        {
            json.WriteStartArray();
        }

        if (asLabel && variable.Labels is { } labels)
        {
            json.WriteStringValue(labels[i]);
        }
        else
        {
            WriteValue(json, variable.Numbers[i]);
        }

        for (var arrays = Shape.ArraysAt(variable.Shape, i + 1); arrays > 0; arrays--)
        {
            json.WriteEndArray();
        }

        if (json.BytesPending > MostPending)
        {
            json.Flush();
        }
    }

    private static VariableValue Read(JsonProperty variable, JsonElement point)
    {
        var hasLabels = Elements(variable.Value).FirstOrDefault().ValueKind == JsonValueKind.String;
        var numbers = hasLabels ? point.GetProperty("label_indices").GetProperty(variable.Name) : variable.Value;
        List<int> shape = [];
        for (var level = variable.Value; level.ValueKind == JsonValueKind.Array; level = level.EnumerateArray().FirstOrDefault())
        {
            shape.Add(level.GetArrayLength());
        }

        var count = Elements(numbers).Count();
        string[]? labels = hasLabels ? [.. Elements(variable.Value).Select(Text)] : null;
        string[]?[] names = point.TryGetProperty("index_names", out var indices) ? Items(indices, variable.Name, Names) : [];
        return count == shape.Aggregate(1.0, (product, length) => product * length)
            ? new VariableValue(variable.Name, shape, ReadNumbers(numbers, count), labels)
            {
                IndexNames = names.Select(own => own?.Length).Zip(shape).All(pair => pair.First is null || pair.First == pair.Second)
                    ? names
                    : [],
                ItemNames = point.TryGetProperty("item_names", out var items) && Items(items, variable.Name, Text) is var own
                    && own.Length == count ? own : null,
            }
            : throw new FormatException($"The rows of '{variable.Name}' differ in length.");
    }

    private static string[]? Names(JsonElement json) =>
        json.ValueKind == JsonValueKind.Null ? null : [.. json.EnumerateArray().Select(Text)];

    private static double[] ReadNumbers(JsonElement json, int count)
    {
        var numbers = new double[count];
        foreach (var (index, number) in Elements(json).Index())
        {
            numbers[index] = Number(number);
        }

        return numbers;
    }

    private static IEnumerable<JsonElement> Elements(JsonElement json) => json.ValueKind != JsonValueKind.Array ? [json]
        : json.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Elements)
        : json.EnumerateArray();
}
