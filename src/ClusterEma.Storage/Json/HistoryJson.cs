using System.Text.Json;
using ClusterEma.Fronts;
using ClusterEma.Json;
using ClusterEma.Model;
using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.Storage;

/// <summary>A history with its values in the user's sense.</summary>
internal static class HistoryJson
{
    public static void Write(Utf8JsonWriter json, History history)
    {
        json.WriteStartObject();
        json.WriteString("sense", history.Sense.ToString().ToLowerInvariant());
        json.WritePropertyName("improvements");
        WriteCurve(history.Improvements);
        json.WriteStartArray("islands");
        history.Islands.ToList().ForEach(WriteCurve);
        json.WriteEndArray();
        WriteField(json, history.Fronts);
        json.WriteEndObject();

        void WriteCurve(IReadOnlyList<Milestone> curve)
        {
            json.WriteStartArray();
            foreach (var (evaluations, island, number, fitness) in curve)
            {
                json.WriteStartObject();
                json.WriteNumber("evaluations", evaluations);
                json.WriteNumber("island", island);
                if (AlgorithmRegistry.SearchNumbered(number) is { } search)
                {
                    json.WriteString("algorithm", search.Algorithm);
                    json.WriteString("tactic", search.Name);
                }

                ResultJson.WriteNumber(json, "value", history.Signed(fitness.Cost));
                ResultJson.WriteNumber(json, "violation", fitness.Violation);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }
    }

    public static History Read(JsonElement json)
    {
        var fields = new JsonFields(json, "history");
        var sense = fields.Choice<Sense>("sense");
        var fronts = ReadFronts(fields);

        // A trade-off's feasible milestones follow from its fronts.
        return new History(
            fields.Get("improvements", "an array", ReadCurve).Where(milestone => fronts is null || !milestone.Fitness.IsFeasible),
            fields.Get("islands", "an array", curves => curves.EnumerateArray().Select(ReadCurve).ToArray()))
        { Sense = sense, Fronts = fronts };

        Milestone[] ReadCurve(JsonElement curve) =>
            [.. curve.EnumerateArray().Select(item => ReadMilestone(new(item, "milestone"), sense))];
    }

    /// <summary>Writes the member <c>fronts</c>, unless it is null. A maximized objective has its sign changed there.</summary>
    public static void WriteField(Utf8JsonWriter json, IEnumerable<FrontAt>? fronts)
    {
        if (fronts is not null)
        {
            json.WriteObjects("fronts", fronts, front =>
            {
                json.WriteNumber("evaluations", front.Evaluations);
                JsonParts.WriteArray(
                    json, "costs", front.Costs, (to, costs) => JsonParts.WriteArray(to, null, costs, JsonParts.WriteValue));
            });
        }
    }

    public static List<FrontAt>? ReadFronts(JsonFields owner) => !owner.Has("fronts") ? null : owner.Get("fronts", "an array", fronts =>
        fronts.EnumerateArray().Select(front => new FrontAt(
            new JsonFields(front, "front").Long("evaluations"),
            JsonParts.Items(front, "costs", costs => costs.EnumerateArray().Select(JsonFields.AsNumber).ToArray()))).ToList());

    private static Milestone ReadMilestone(JsonFields fields, Sense sense) => new(
        fields.Long("evaluations"),
        fields.Int("island"),
        AlgorithmRegistry.Searches.FirstOrDefault(search => search.Name == fields.TextOrNull("tactic"))?.Number ?? 0,
        new Fitness(
            fields.NumberOrNull("value") * (sense == Sense.Maximize ? -1 : 1) ?? double.PositiveInfinity,
            fields.NumberOrNull("violation") ?? double.PositiveInfinity));
}
