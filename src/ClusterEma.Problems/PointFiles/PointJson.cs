using System.Text.Json;
using ClusterEma.Input;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Problems.PointFiles;

/// <summary>Reads a problem's values from JSON: an object of its variables, or an earlier result or evaluation that holds one.</summary>
internal static class PointJson
{
    private const int DeepestNesting = 16;

    /// <summary>Values within the bounds and on the grids. Fixed variables may be left out.</summary>
    public static double[] Parse(string text, Problem problem)
    {
        using var document = Document(text);
        return Values(document.RootElement, problem);
    }

    /// <summary>One point, an array of them, or the front of a result.</summary>
    public static double[][] ParseAll(string text, Problem problem)
    {
        using var document = Document(text);
        if ((FrontIn(
            document.RootElement) ?? document.RootElement) is not { ValueKind: JsonValueKind.Array } array || array.GetArrayLength() == 0)
        {
            return [Values(document.RootElement, problem)];
        }

        var points = new List<double[]>();
        StartingPoints.CheckSize(array.GetArrayLength(), problem.Space.ValueCount);
        try
        {
            foreach (var point in array.EnumerateArray())
            {
                points.Add(Values(point, problem));
            }
        }
        catch (InputException error)
        {
            throw new InputException($"Point {points.Count + 1}: {error.Message}", error);
        }

        return [.. points];
    }

    /// <summary>The points of a result's front, where it has any.</summary>
    public static JsonElement? FrontIn(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object && json.TryGetProperty("stop", out _) && json.TryGetProperty("objectives", out _)
        && json.TryGetProperty("front", out var front) && front.ValueKind == JsonValueKind.Array && front.GetArrayLength() > 0
            ? front
            : null;

    private static double[] Values(JsonElement point, Problem problem)
    {
        var given = Members(Unwrap(point, problem), problem);
        var values = new double[problem.Space.ValueCount];
        var first = 0;
        foreach (var variable in problem.Variables)
        {
            var numbers = values.AsSpan(first, variable.Count);
            first += variable.Count;
            if (given.TryGetValue(variable.Name, out var json))
            {
                Read(json, variable, numbers, 0, 0);
            }
            else
            {
                FillFixed(variable, numbers);
            }
        }

        problem.Space.Validate(values);
        return values;
    }

    private static JsonDocument Document(string text)
    {
        try
        {
            var options = new JsonDocumentOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = DeepestNesting,
            };
            return JsonDocument.Parse(text, options);
        }
        catch (JsonException error)
        {
            var cause = string.IsNullOrWhiteSpace(text) ? "It is empty." : error.Message.Split(" LineNumber:")[0];
            throw new InputException($"Not JSON at line {error.LineNumber + 1}, column {error.BytePositionInLine + 1}. {cause}", error);
        }
    }

    // No variable's value is an object, so a variable named `best` or `variables` is never mistaken for a wrapper.
    private static JsonElement Unwrap(JsonElement json, Problem problem)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            var variable = problem.Variables[0];
            var sample = variable.Shape.Count switch { 0 => "1", 1 => "[1, 2]", _ => "[[1, 2], [3, 4]]" };
            throw new InputException($"A point is an object of the variables' values, such as {{\"{variable.Name}\": {sample}}}.");
        }

        if (json.TryGetProperty("best", out var best))
        {
            if (best.ValueKind == JsonValueKind.Null && json.TryGetProperty("stop", out _))
            {
                throw new InputException("This result holds no point: none of its evaluations succeeded.");
            }

            json = best.ValueKind == JsonValueKind.Object ? best : json;
        }

        return json.TryGetProperty("variables", out var variables) && variables.ValueKind == JsonValueKind.Object ? variables : json;
    }

    private static Dictionary<string, JsonElement> Members(JsonElement point, Problem problem)
    {
        var names = problem.Variables.Select(variable => variable.Name).ToHashSet();
        var members = new Dictionary<string, JsonElement>();
        foreach (var member in point.EnumerateObject())
        {
            var name = Unescaped(() => member.Name);
            if (!names.Contains(name))
            {
                throw new InputException($"Unknown variable '{name}'.{Spelling.HintOrList(name, names)}");
            }

            if (!members.TryAdd(name, member.Value))
            {
                throw new InputException($"Variable '{name}' is given twice.");
            }
        }

        return members;
    }

    // Reads one of the parts of a variable that have so many of their indices fixed. `first` counts those parts from 0.
    private static void Read(JsonElement json, Variable variable, Span<double> numbers, int first, int depth)
    {
        if (depth == variable.Shape.Count)
        {
            numbers[first] = Number(json, variable, first);
            return;
        }

        var length = variable.Shape[depth];
        if (json.ValueKind != JsonValueKind.Array || json.GetArrayLength() != length)
        {
            var found = json.ValueKind == JsonValueKind.Array ? $"{json.GetArrayLength()}" : Describe(json);
            var name = Shape.ElementName(variable.Name, [.. variable.Shape.Take(depth)], first);
            var parts = depth + 1 < variable.Shape.Count ? "rows" : "values";
            throw new InputException($"{name} needs an array of {length} {parts}, not {found}.");
        }

        foreach (var (i, element) in json.EnumerateArray().Index())
        {
            Read(element, variable, numbers, (first * length) + i, depth + 1);
        }
    }

    private static double Number(JsonElement json, Variable variable, int element)
    {
        if (variable.Labels is not { } labels)
        {
            return json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out var number)
                ? number
                : throw new InputException($"{variable.ElementName(element)} needs a number, not {Describe(json)}.");
        }

        var label = json.ValueKind == JsonValueKind.String
            ? Unescaped(() => json.GetString()!)
            : throw new InputException($"{variable.ElementName(element)} needs a label such as \"{labels[0]}\", not {Describe(json)}.");
        return Array.IndexOf(labels, label) is >= 0 and var index
            ? index
            : throw new InputException($"{variable.ElementName(element)} has no choice '{label}'.{Spelling.HintOrList(label, labels)}");
    }

    private static void FillFixed(Variable variable, Span<double> numbers)
    {
        for (var i = 0; i < numbers.Length; i++)
        {
            var axis = new Axis(variable, i);
            numbers[i] = axis.IsFixed ? axis.Decode(axis.Lower) : throw new InputException($"Variable '{variable.Name}' has no value.");
        }
    }

    // The parser accepts half of a surrogate pair as an escape, and objects only when the text is asked for.
    private static string Unescaped(Func<string> text)
    {
        try
        {
            return text();
        }
        catch (InvalidOperationException error)
        {
            throw new InputException("A name or label holds a \\u escape that is not a character.", error);
        }
    }

    private static string Describe(JsonElement json) => json.ValueKind switch
    {
        JsonValueKind.Array => "an array",
        JsonValueKind.Object => "an object",
        JsonValueKind.String => "text",
        JsonValueKind.Number => "a number",
        _ => json.GetRawText(),
    };
}
