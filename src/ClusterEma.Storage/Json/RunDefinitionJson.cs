using System.Collections.Immutable;
using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;

namespace ClusterEma.Storage;

/// <summary>Equal definitions give equal bytes. Reading checks the shape; the ranges are the planner's business.</summary>
internal static class RunDefinitionJson
{
    public static byte[] ToBytes(RunDefinition definition) => JsonOutput.ToBytes(definition, Write);

    public static RunDefinition Read(ReadOnlyMemory<byte> bytes) => JsonFields.Parse(bytes, Read);

    public static void Write(Utf8JsonWriter json, RunDefinition definition)
    {
        json.WriteStartObject();
        json.WriteField("problem", definition.Source, ProblemSourceJson.Write);
        json.WriteField("plan", definition.Plan, WritePlan);
        if (definition.Source is { IsFile: true, Rules: not FileRules.First and var rules })
        {
            json.WriteNumber("file_rules", (int)rules);
        }

        if (definition.Arithmetic is { } arithmetic)
        {
            json.WriteString("arithmetic", arithmetic);
        }

        if (definition.Revision is { } revision)
        {
            json.WriteNumber("revision", revision);
        }

        if (definition.ExtendedAt is { } evaluations)
        {
            json.WriteNumber("extended_at", evaluations);
        }

        json.WriteEndObject();
    }

    public static RunDefinition Read(JsonElement json)
    {
        var fields = new JsonFields(json, "run's definition");
        var source = fields.Get("problem", "an object", ProblemSourceJson.Read);
        var rules = fields.Has("file_rules") ? (FileRules)fields.Int("file_rules") : FileRules.First;
        return new RunDefinition(source.IsFile ? source with { Rules = rules } : source, fields.Get("plan", "an object", ReadPlan))
        {
            Arithmetic = fields.TextOrNull("arithmetic"),
            Revision = fields.LongOrNull("revision"),
            ExtendedAt = fields.LongOrNull("extended_at"),
        };
    }

    private static void WritePlan(Utf8JsonWriter json, RunPlan plan)
    {
        json.WriteStartObject();
        json.WriteString("algorithm", plan.Algorithm);
        json.WriteStartObject("parameters");
        foreach (var name in plan.Parameters.Keys.Order(StringComparer.Ordinal))
        {
            json.WriteNumber(name, plan.Parameters[name]);
        }

        json.WriteEndObject();
        json.WriteNumber("islands", plan.Islands);
        json.WriteString("topology", plan.Topology.ToString().ToLowerInvariant());
        json.WriteNumber("migrants", plan.Migrants);
        json.WriteNumber("seed", plan.Seed);
        json.WriteField("migration_interval", plan.MigrationInterval);
        json.WriteField("evaluations", plan.Evaluations);
        ResultJson.WriteNumber(json, "seconds", plan.Seconds);
        ResultJson.WriteNumber(json, "target", plan.Target);
        json.WriteField("stall", plan.Stall);
        if (plan.FrontSize is { } size)
        {
            json.WriteNumber("front_size", size);
        }

        if (plan.Parallel is { } parallel)
        {
            json.WriteNumber("parallel", parallel);
        }

        if (plan.IsAsync)
        {
            json.WriteBoolean("async", true);
            json.WriteBoolean("grows_with_threads", plan.GrowsWithThreads);
        }

        StartingPointsJson.Write(json, plan.StartingPoints);
        StartingPointsJson.Write(json, plan.Known, StartingPointsJson.Known);
        json.WriteEndObject();
    }

    private static RunPlan ReadPlan(JsonElement json)
    {
        var fields = new JsonFields(json, "plan");
        return new RunPlan
        {
            Algorithm = fields.Text("algorithm"),
            Parameters = fields.Get("parameters", "an object of numbers", value =>
                value.EnumerateObject().ToImmutableSortedDictionary(
                    p => p.Name, p => JsonFields.AsNumber(p.Value), StringComparer.Ordinal)),
            Islands = fields.Int("islands"),
            Topology = fields.Choice<Topology>("topology"),
            Migrants = fields.Int("migrants"),
            Seed = fields.Long("seed"),
            MigrationInterval = fields.LongOrNull("migration_interval"),
            Evaluations = fields.LongOrNull("evaluations"),
            Seconds = fields.NumberOrNull("seconds"),
            Target = fields.NumberOrNull("target"),
            Stall = fields.LongOrNull("stall"),
            FrontSize = fields.Has("front_size") ? fields.Int("front_size") : null,
            Parallel = fields.Has("parallel") ? fields.Int("parallel") : null,
            IsAsync = fields.Has("async") && fields.Flag("async"),
            GrowsWithThreads = fields.Has("grows_with_threads") && fields.Flag("grows_with_threads"),
            StartingPoints = StartingPointsJson.Read(fields),
            Known = StartingPointsJson.Read(fields, StartingPointsJson.Known),
        };
    }
}
