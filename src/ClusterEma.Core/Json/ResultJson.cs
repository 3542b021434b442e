using System.Text.Json;
using ClusterEma.Model;

namespace ClusterEma.Json;

/// <summary>Results to and from JSON. Numbers round-trip, NaN and infinities become null, and reading needs no problem.</summary>
internal static class ResultJson
{
    // A writer keeps everything until it is flushed.
    private const int MostPending = 32_768;

    public static void Write(Utf8JsonWriter json, RunResult result)
    {
        json.WriteStartObject();
        WriteFields(json, result);
        json.WriteEndObject();
    }

    /// <summary>Writes into an open object, which may get further fields.</summary>
    public static void WriteFields(Utf8JsonWriter json, RunResult result)
    {
        json.WriteString("id", result.Id);
        json.WriteString("problem", result.Problem);
        json.WriteString("algorithm", result.Algorithm);
        json.WriteNumber("seed", result.Seed);
        json.WriteNumber("islands", result.Islands);
        if (result.Parallel > 0)
        {
            json.WriteNumber("parallel", result.Parallel);
        }

        if (result.IsAsync)
        {
            json.WriteBoolean("async", true);
        }

        json.WriteString("stop", result.Stop?.ToString().ToLowerInvariant());
        json.WriteNumber("evaluations", result.Evaluations);
        json.WriteNumber("failed_evaluations", result.FailedEvaluations);
        json.WriteString("first_failure", result.FirstFailure);
        json.WriteTexts("warnings", result.Warnings);
        WriteFolders(json, result.Folders);
        WriteNumber(json, "seconds", result.Seconds);
        if (result.Best is { } best)
        {
            json.WritePropertyName("best");
            Write(json, best);
        }
        else
        {
            json.WriteNull("best");
        }
    }

    /// <summary>Writes one point. <paramref name="failure"/> says why its evaluation failed, where it did.</summary>
    public static void Write(Utf8JsonWriter json, Solution solution, string? failure = null, string? folder = null)
    {
        json.WriteStartObject();
        WriteNumber(json, "value", solution.Value);
        if (solution.StandardError is { } error)
        {
            WriteNumber(json, "standard_error", error);
        }

        json.WriteBoolean("feasible", solution.IsFeasible);
        WriteNumber(json, "violation", solution.Violation);
        if (failure is not null)
        {
            json.WriteString("failure", failure);
        }

        if (folder is not null)
        {
            json.WriteString("folder", folder);
        }

        WriteVariables(json, "variables", solution.Variables, asLabels: true);
        if (solution.Variables.Any(variable => variable.Labels is not null))
        {
            WriteVariables(json, "label_indices", solution.Variables.Where(variable => variable.Labels is not null), asLabels: false);
        }

        json.WriteStartArray("constraints");
        foreach (var constraint in solution.Constraints)
        {
            json.WriteStartObject();
            json.WriteString("name", constraint.Name);
            json.WriteBoolean("equality", constraint.IsEquality);
            WriteNumber(json, "value", constraint.Value);
            WriteNumber(json, "slack", constraint.Slack);
            json.WriteBoolean("satisfied", constraint.IsSatisfied);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    public static void WriteNumber(Utf8JsonWriter json, string name, double? number)
    {
        if (number is { } finite && double.IsFinite(finite))
        {
            json.WriteNumber(name, finite);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    /// <exception cref="JsonException">It is not a result.</exception>
    public static RunResult ReadResult(JsonElement json) => Reading("result", () => new RunResult
    {
        Id = Text(json.GetProperty("id")),
        Problem = Text(json.GetProperty("problem")),
        Algorithm = Text(json.GetProperty("algorithm")),
        Seed = json.GetProperty("seed").GetInt64(),
        Islands = json.GetProperty("islands").GetInt32(),
        Parallel = json.TryGetProperty("parallel", out var parallel) ? parallel.GetInt32() : 0,
        IsAsync = json.TryGetProperty("async", out var isAsync) && isAsync.GetBoolean(),
        Stop = json.GetProperty("stop").GetString() is { } stop ? Enum.Parse<StopReason>(stop, ignoreCase: true) : null,
        Evaluations = json.GetProperty("evaluations").GetInt64(),
        FailedEvaluations = json.GetProperty("failed_evaluations").GetInt64(),
        FirstFailure = json.GetProperty("first_failure").GetString(),
        Warnings = json.TryGetProperty("warnings", out var warnings) ? warnings.EnumerateArray().Select(Text).ToArray() : [],
        Folders = json.TryGetProperty("folders", out var folders) ? folders.EnumerateArray().Select(ReadFolder).ToArray() : [],
        Seconds = Number(json.GetProperty("seconds")),
        Best = json.GetProperty("best") is { ValueKind: not JsonValueKind.Null } best ? ReadSolution(best) : null,
    });

    /// <summary>A null reads as NaN, apart from the violation, where it is the infinity of a failed evaluation.</summary>
    /// <exception cref="JsonException">It is not a solution.</exception>
    public static Solution ReadSolution(JsonElement json) => Reading("solution", () => new Solution
    {
        Value = Number(json.GetProperty("value")),
        StandardError = json.TryGetProperty("standard_error", out var error) ? Number(error, double.PositiveInfinity) : null,
        Violation = Number(json.GetProperty("violation"), double.PositiveInfinity),
        Variables = [.. json.GetProperty("variables").EnumerateObject().Select(variable => ReadVariable(variable, json))],
        Constraints = [.. json.GetProperty("constraints").EnumerateArray().Select(ReadConstraint)],
    });

    // Their paths differ between equal runs, so a result without any leaves the member out.
    private static void WriteFolders(Utf8JsonWriter json, IReadOnlyList<KeptFolder> folders)
    {
        if (folders.Count == 0)
        {
            return;
        }

        json.WriteStartArray("folders");
        foreach (var folder in folders)
        {
            json.WriteStartObject();
            json.WriteString("kind", folder.Failure is null ? "best" : "failed");
            json.WriteString("path", folder.Path);
            json.WriteString("node", folder.Node);
            json.WriteString("failure", folder.Failure);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static KeptFolder ReadFolder(JsonElement json) =>
        new(Text(json.GetProperty("path")), json.GetProperty("node").GetString(), json.GetProperty("failure").GetString());

    private static void WriteVariables(Utf8JsonWriter json, string name, IEnumerable<VariableValue> variables, bool asLabels)
    {
        json.WriteStartObject(name);
        foreach (var variable in variables)
        {
            json.WritePropertyName(variable.Name);
            for (var i = 0; i < variable.Numbers.Count; i++)
            {
                for (var arrays = Shape.ArraysAt(variable.Shape, i); arrays > 0; arrays--)
                {
                    json.WriteStartArray();
                }

                if (asLabels && variable.Labels is { } labels)
                {
                    json.WriteStringValue(labels[i]);
                }
                else if (double.IsFinite(variable.Numbers[i]))
                {
                    json.WriteNumberValue(variable.Numbers[i]);
                }
                else
                {
                    json.WriteNullValue();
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
        }

        json.WriteEndObject();
    }

    private static VariableValue ReadVariable(JsonProperty variable, JsonElement solution)
    {
        var hasLabels = Elements(variable.Value).FirstOrDefault().ValueKind == JsonValueKind.String;
        var numbers = hasLabels ? solution.GetProperty("label_indices").GetProperty(variable.Name) : variable.Value;
        List<int> shape = [];
        for (var level = variable.Value; level.ValueKind == JsonValueKind.Array; level = level.EnumerateArray().FirstOrDefault())
        {
            shape.Add(level.GetArrayLength());
        }

        var count = Elements(numbers).Count();
        string[]? labels = hasLabels ? [.. Elements(variable.Value).Select(Text)] : null;
        return count == shape.Aggregate(1.0, (product, length) => product * length)
            ? new VariableValue(variable.Name, shape, ReadNumbers(numbers, count), labels)
            : throw new FormatException($"The rows of '{variable.Name}' differ in length.");
    }

    private static double[] ReadNumbers(JsonElement json, int count)
    {
        var numbers = new double[count];
        foreach (var (index, number) in Elements(json).Index())
        {
            numbers[index] = Number(number);
        }

        return numbers;
    }

    private static ConstraintValue ReadConstraint(JsonElement json) => new(
        Text(json.GetProperty("name")),
        json.GetProperty("equality").GetBoolean(),
        Number(json.GetProperty("value")),
        Number(json.GetProperty("slack")));

    private static IEnumerable<JsonElement> Elements(JsonElement json) => json.ValueKind != JsonValueKind.Array ? [json]
        : json.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Elements)
        : json.EnumerateArray();

    private static double Number(JsonElement json, double forNull = double.NaN) =>
        json.ValueKind == JsonValueKind.Null ? forNull : json.GetDouble();

    private static string Text(JsonElement json) => json.GetString() ?? throw new FormatException("A text is null.");

    private static T Reading<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new JsonException($"The JSON is not a {what}: {error.Message}", error);
        }
    }
}
