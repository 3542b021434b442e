using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Storage;
using ClusterEma.Studies.Reports;
using static ClusterEma.Json.JsonParts;

namespace ClusterEma.Cli.Output;

/// <summary>What <c>ema explain</c> prints.</summary>
internal static class ExplanationOutput
{
    private const int MostRows = 40;

    public static void Write(Utf8JsonWriter json, Explanation explanation)
    {
        json.WriteStartObject();
        json.WriteBoolean("estimate", explanation.IsEstimate);
        AnalysisJson.WriteField(json, explanation.Binding);
        json.WriteObjects("slices", explanation.Slices, slice =>
        {
            json.WriteString("name", slice.Name);
            json.WriteNumber("best", slice.Best);
            ResultJson.WriteNumber(json, "effect", slice.Effect);
            WriteArray(json, "values", slice.Values, WriteValue);
            WriteArray(json, "objective", slice.Objective, WriteValue);
            WriteArray(json, "within_limits", slice.IsWithinLimits, (to, isWithin) => to.WriteBooleanValue(isWithin));
        });
        WriteArray(json, "alternatives", explanation.Alternatives, (to, point) => ResultJson.Write(to, point));
        json.WriteEndObject();
    }

    public static void Write(TextWriter text, Explanation explanation, Solution best)
    {
        text.WriteLine(explanation.IsEstimate
            ? "Prices and effects are estimates, from a model of the run's recorded evaluations. No call was made."
            : "Measured by evaluating the problem's formulas around the answer.");
        WriteTable(
            text, ["Limit", ""], explanation.Binding.Select(limit => new[] { limit.Name, Figures.Binding(limit) }),
            Figures.PriceMeaning, "No constraint or bound is known to bind.");
        WriteTable(
            text, ["Variable", "Effect"], explanation.Slices.Select(slice => new[] { slice.Name, Figures.Number(slice.Effect, 3) }),
            "An effect is the most by which the value changes when that variable alone moves by a twentieth of its range, or one step.",
            "No variable has an effect that could be found.");
        WriteTable(
            text, ["Alternative", "Differs most in"],
            explanation.Alternatives.Select(other => new[] { Figures.Number(other.Value), Differences.Between(best, other) }),
            "These are feasible and within 2% of the best value; --json prints them whole.",
            "No distinct design within 2% of the best value was found.");
    }

    private static void WriteTable(TextWriter text, string[] header, IEnumerable<string[]> rows, string meaning, string absence)
    {
        var all = rows.ToList();
        text.WriteLine();
        Columns.Write(text, all.Count > 0 ? [header, .. all.Take(MostRows)] : []);
        text.WriteLine(all.Count == 0 ? absence : all.Count > MostRows ? $"... and {all.Count - MostRows} more. {meaning}" : meaning);
    }
}
