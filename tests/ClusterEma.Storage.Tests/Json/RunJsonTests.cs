using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ClusterEma.Storage.Tests.Json;

public sealed class RunJsonTests
{
    private static readonly RunDefinition Definition = Samples.Definition with
    {
        Plan = Samples.Definition.Plan with
        {
            Parameters = new Dictionary<string, double> { ["population"] = 30, ["ema.risk"] = 0.1 + 0.2 },
            Topology = Topology.Torus,
            Seed = long.MaxValue,
            MigrationInterval = 77,
            Seconds = 1.5,
            Target = -1e-300,
            Stall = 9,
            StartingPoints = [[0.1 + 0.2, -1e-300], [3, 4]],
        },
    };

    private static readonly StoredRun Run = new(
        RunState.Failed, DateTimeOffset.FromUnixTimeMilliseconds(1_800_000_000_123), true, Samples.Result("a"), Samples.Progress, "why");

    [Fact]
    public void A_definition_round_trips() =>
        Assert.Equivalent(Definition, RunDefinitionJson.Read(RunDefinitionJson.ToBytes(Definition)), strict: true);

    [Fact]
    public void A_stored_run_round_trips() =>
        Assert.Equivalent(Run, JsonFields.Parse(JsonOutput.ToBytes(Run, StoredRunJson.Write), StoredRunJson.Read), strict: true);

    [Fact]
    public void A_wrong_field_is_named()
    {
        var text = Encoding.UTF8.GetString(RunDefinitionJson.ToBytes(Definition)).Replace("torus", "3", StringComparison.Ordinal);
        var error = Assert.Throws<InputException>(() => RunDefinitionJson.Read(Encoding.UTF8.GetBytes(text)));
        Assert.StartsWith("In the plan, 'topology' must be one of", error.Message, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => RunDefinitionJson.Read("{"u8.ToArray()));
    }

    [Fact]
    public void A_wrong_value_anywhere_gives_no_other_error_than_an_input_error()
    {
        Spoil(RunDefinitionJson.ToBytes(Definition), RunDefinitionJson.Read);
        Spoil(JsonOutput.ToBytes(Run, StoredRunJson.Write), StoredRunJson.Read);
    }

    private static void Spoil(byte[] sound, Func<JsonElement, object> read)
    {
        string[] values = ["null", "true", "1e999", "0.5", "\"x\"", "\"99999999999\"", "\"\\ud800\"", "[]", "[[]]", "{}"];
        var errors =
            from place in Enumerable.Range(0, Descendants(JsonNode.Parse(sound)).Count())
            from value in values
            select Record.Exception(() =>
            {
                var root = JsonNode.Parse(sound)!;
                Descendants(root).ElementAt(place).ReplaceWith(JsonValue.Create("HERE"));
                JsonFields.Parse(Encoding.UTF8.GetBytes(root.ToJsonString().Replace("\"HERE\"", value, StringComparison.Ordinal)), read);
            });
        Assert.Equal([typeof(InputException)], errors.OfType<Exception>().Select(error => error.GetType()).Distinct());
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode? node) =>
        (node switch { JsonObject fields => fields.Select(field => field.Value), JsonArray items => items, _ => [] })
        .OfType<JsonNode>()
        .SelectMany(child => Descendants(child).Prepend(child));
}
