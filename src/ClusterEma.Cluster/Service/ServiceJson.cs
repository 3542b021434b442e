using System.Text.Json;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Input;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>What <see cref="IRunService"/> takes and gives, as the JSON of the HTTP API.</summary>
internal static class ServiceJson
{
    private static readonly string[] SubmissionKeys = ["id", "problem", "options", "file_rules"];

    public static void Write(Utf8JsonWriter json, Submission submission)
    {
        json.WriteStartObject();
        json.WriteString("id", submission.Id);
        json.WritePropertyName("problem");
        ProblemSourceJson.Write(json, submission.Source);
        if (submission.Source is { IsFile: true, Rules: not FileRules.Current and var rules })
        {
            json.WriteNumber("file_rules", (int)rules);
        }

        json.WriteStartObject("options");
        foreach (var (name, text) in RunOptionTable.Describe(submission.Options).Where(option => option.Name != "set"))
        {
            json.WriteString(name, text);
        }

        StartingPointsJson.Write(json, submission.Options.StartingPoints);
        StartingPointsJson.Write(json, submission.Options.KnownRows, StartingPointsJson.Known);
        json.WriteStartObject("set");
        submission.Options.Parameters.ToList().ForEach(parameter => json.WriteNumber(parameter.Key, parameter.Value));
        json.WriteEndObject();
        json.WriteEndObject();
        json.WriteEndObject();
    }

    public static Submission ReadSubmission(JsonElement json)
    {
        var fields = new JsonFields(json, "submission");
        if (json.EnumerateObject().Select(member => member.Name).Except(SubmissionKeys).FirstOrDefault() is { } unknown)
        {
            throw new InputException($"A submission has no '{unknown}'.{Spelling.HintOrList(unknown, SubmissionKeys)}");
        }

        var rules = fields.Has("file_rules") ? (FileRules)fields.Int("file_rules") : FileRules.Current;
        if (!Enum.IsDefined(rules))
        {
            throw new InputException($"A submission's 'file_rules' must be from 1 to {(int)FileRules.Current}, not {(int)rules}.");
        }

        return new Submission(
            RunIds.Checked(fields.TextOrNull("id") ?? RunIds.New()),
            fields.Get("problem", "an object", ReadProblem) with { Rules = rules },
            fields.Has("options") ? fields.Get("options", "an object", ReadOptions) : new RunOptions());
    }

    public static void Write(Utf8JsonWriter json, RunDetails details)
    {
        json.WriteStartObject();
        json.WriteField("run", details.Run, StoredRunJson.Write);
        json.WriteField("definition", details.Definition, RunDefinitionJson.Write);
        json.WriteField("history", details.History, HistoryJson.Write);
        json.WriteEndObject();
    }

    public static RunDetails ReadDetails(JsonElement json)
    {
        var fields = new JsonFields(json, "details");
        return new RunDetails(
            fields.Get("run", "an object", StoredRunJson.Read),
            fields.Get("definition", "an object", RunDefinitionJson.Read),
            fields.Get("history", "an object", HistoryJson.Read));
    }

    public static void Write(Utf8JsonWriter json, RunUpdate update)
    {
        json.WriteStartObject();
        json.WriteString("state", update.State.ToString().ToLowerInvariant());
        json.WriteField("progress", update.Progress, RunProgressJson.Write);
        json.WriteEndObject();
    }

    public static RunUpdate ReadUpdate(JsonElement json)
    {
        var fields = new JsonFields(json, "update");
        return new RunUpdate(fields.Choice<RunState>("state"), fields.ObjectOrNull("progress", RunProgressJson.Read));
    }

    public static void Write(Utf8JsonWriter json, ClusterStatus status)
    {
        json.WriteStartObject();
        json.WriteString("build", status.Build);
        json.WriteObjects("nodes", status.Nodes, node =>
        {
            json.WriteString("address", node.Address);
            json.WriteString("state", node.State);
            json.WriteNumber("threads", node.Threads);
            json.WriteBoolean("may_coordinate", node.MayCoordinate);
            json.WriteBoolean("coordinator", node.IsCoordinator);
            json.WriteBoolean("allow_code", node.AllowsCode);
        });
        json.WriteObjects("runs", status.Runs, run =>
        {
            json.WriteString("id", run.Id);
            json.WriteString("problem", run.Problem);
            json.WriteNumber("evaluations", run.Evaluations);
            if (run.Waiting is { } reason)
            {
                json.WriteString("waiting", reason);
            }

            json.WriteStartArray("islands");
            run.Islands.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
            json.WriteObjects("attempts", run.Attempts, attempt =>
            {
                json.WriteNumber("attempt", attempt.Attempt);
                json.WriteString("started", attempt.Started);
                json.WriteNumber("from_evaluations", attempt.FromEvaluations);
                json.WriteString("reason", attempt.Reason);
                json.WriteBoolean("recovery", attempt.IsRecovery);
            });
        });
        json.WriteEndObject();
    }

    public static ClusterStatus ReadStatus(JsonElement json)
    {
        var fields = new JsonFields(json, "status");
        return new ClusterStatus(fields.Text("build"), ReadObjects(fields, "nodes", ReadNode), ReadObjects(fields, "runs", ReadRun));
    }

    private static NodeStatus ReadNode(JsonFields node) => new(
        node.Text("address"),
        node.Text("state"),
        node.Int("threads"),
        node.Flag("may_coordinate"),
        node.Flag("coordinator"),
        node.Flag("allow_code"));

    private static RunStatus ReadRun(JsonFields run) => new(
        run.Text("id"),
        run.Text("problem"),
        run.Long("evaluations"),
        run.Get("islands", "an array", islands => islands.EnumerateArray().Select(address => address.GetString() ?? "").ToArray()),
        ReadObjects(run, "attempts", attempt => new AttemptStatus(
            attempt.Int("attempt"),
            attempt.Get("started", "a time", time => time.GetDateTimeOffset()),
            attempt.Long("from_evaluations"),
            attempt.Text("reason"))
        {
            IsRecovery = attempt.Has("recovery") && attempt.Flag("recovery"),
        }))
    {
        Waiting = run.TextOrNull("waiting"),
    };

    private static ProblemSource ReadProblem(JsonElement json)
    {
        var source = ProblemSourceJson.Read(json);
        TextLimits.Checked(source.Name, TextLimits.LongestPath, "The problem's 'name'");
        TextLimits.Checked(source.Folder ?? "", TextLimits.LongestPath, "The problem's 'folder'");
        foreach (var name in source.Files.Texts.Keys)
        {
            TextLimits.Checked(name, TextLimits.LongestPath, "A name in the problem's 'files'");
        }

        return source;
    }

    private static RunOptions ReadOptions(JsonElement json)
    {
        static string Text(JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();
        var fields = new JsonFields(json, "submission's options");
        var options = new RunOptions
        {
            StartingPoints = StartingPointsJson.Read(fields),
            KnownRows = StartingPointsJson.Read(fields, StartingPointsJson.Known),
        };
        var members = json.EnumerateObject().Where(member => member.Name is not (StartingPointsJson.Name or StartingPointsJson.Known));
        foreach (var member in members.Where(member => member.Value.ValueKind != JsonValueKind.Null))
        {
            var option = RunOptionTable.Find(member.Name.Replace('_', '-'));
            var texts = option.Name == "set"
                ? member.Value.EnumerateObject().Select(p => $"{p.Name}={Text(p.Value)}")
                : [Text(member.Value)];
            options = texts.Select(text => TextLimits.Checked(text, TextLimits.LongestSetting, "The value", option.Name))
                .Aggregate(options, option.Apply);
        }

        return options;
    }

    private static T[] ReadObjects<T>(JsonFields fields, string name, Func<JsonFields, T> read) =>
        fields.Get(name, "an array", array => array.EnumerateArray().Select(item => read(new JsonFields(item, name))).ToArray());
}
