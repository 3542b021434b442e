using System.Text.Json;
using static ClusterEma.Json.JsonParts;

namespace ClusterEma.Json;

/// <summary>Results to and from JSON. Numbers round-trip, NaN and infinities become null, and reading needs no problem.</summary>
internal static class ResultJson
{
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

        if (result.Goals.Count > 0)
        {
            WriteArray(json, "objectives", result.Goals, WriteGoal);
            WriteField(json, result.FrontScore);
            WriteArray(json, "front", result.Front, (to, point) => Write(to, point));
        }
    }

    /// <summary>Writes the member <c>front_score</c>, if there is one.</summary>
    public static void WriteField(Utf8JsonWriter json, FrontScore? score)
    {
        if (score is not null)
        {
            json.WriteStartObject("front_score");
            json.WriteNumber("size", score.Size);
            WriteNumber(json, "hypervolume", score.Hypervolume);
            WriteNumber(json, "gain", score.Gain);
            json.WriteNumber("since", score.Since);
            json.WriteEndObject();
        }
    }

    public static FrontScore? ReadFrontScore(JsonElement owner) => Reading("front's score", () =>
        owner.TryGetProperty("front_score", out var json)
            ? new FrontScore(
                json.GetProperty("size").GetInt32(),
                Number(json.GetProperty("hypervolume")),
                Number(json.GetProperty("gain")),
                json.GetProperty("since").GetInt64())
            : null);

    public static void WriteGoal(Utf8JsonWriter json, Goal goal)
    {
        json.WriteStartObject();
        json.WriteString("name", goal.Name);
        json.WriteString("sense", goal.Sense.ToString().ToLowerInvariant());
        json.WriteEndObject();
    }

    /// <summary>Writes one point. <paramref name="failure"/> says why its evaluation failed, where it did.</summary>
    public static void Write(Utf8JsonWriter json, Solution solution, string? failure = null, string? folder = null)
    {
        json.WriteStartObject();
        WriteNumber(json, "value", solution.Value);
        if (solution.Values.Count > 1)
        {
            WriteArray(json, "values", solution.Values, WriteValue);
        }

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

        ValuesJson.Write(json, solution);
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
        AnalysisJson.WriteField(json, solution.Binding);
        AnalysisJson.WriteField(json, solution.Fit);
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
        Warnings = Items(json, "warnings", Text),
        Folders = Items(json, "folders", ReadFolder),
        Seconds = Number(json.GetProperty("seconds")),
        Best = json.GetProperty("best") is { ValueKind: not JsonValueKind.Null } best ? ReadSolution(best) : null,
        Goals = Items(json, "objectives", ReadGoal),
        FrontScore = ReadFrontScore(json),
        Front = Items(json, "front", ReadSolution),
    });

    /// <summary>A null reads as NaN, apart from the violation, where it is the infinity of a failed evaluation.</summary>
    /// <exception cref="JsonException">It is not a solution.</exception>
    public static Solution ReadSolution(JsonElement json) => Reading("solution", () => new Solution
    {
        Value = Number(json.GetProperty("value")),
        StandardError = json.TryGetProperty("standard_error", out var error) ? Number(error, double.PositiveInfinity) : null,
        Violation = Number(json.GetProperty("violation"), double.PositiveInfinity),
        Values = Items(json, "values", value => Number(value)) is [_, ..] values ? values : [Number(json.GetProperty("value"))],
        Variables = json.TryGetProperty("variables", out _)
            ? ValuesJson.Read(json, "variables")
            : throw new FormatException("No variables."),
        Outputs = ValuesJson.Read(json, "outputs"),
        Binding = AnalysisJson.ReadBinding(json),
        Fit = AnalysisJson.ReadFit(json),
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

    private static Goal ReadGoal(JsonElement json) =>
        new(Text(json.GetProperty("name")), Enum.Parse<Sense>(Text(json.GetProperty("sense")), ignoreCase: true));

    private static KeptFolder ReadFolder(JsonElement json) =>
        new(Text(json.GetProperty("path")), json.GetProperty("node").GetString(), json.GetProperty("failure").GetString());

    private static ConstraintValue ReadConstraint(JsonElement json) => new(
        Text(json.GetProperty("name")),
        json.GetProperty("equality").GetBoolean(),
        Number(json.GetProperty("value")),
        Number(json.GetProperty("slack")));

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
