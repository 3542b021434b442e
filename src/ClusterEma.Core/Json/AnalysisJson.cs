using System.Text.Json;
using static ClusterEma.Json.JsonParts;

namespace ClusterEma.Json;

/// <summary>The members <c>fit</c> and <c>binding</c> of a best point, which are left out where it has none.</summary>
internal static class AnalysisJson
{
    public static void WriteField(Utf8JsonWriter json, FitSummary? fit)
    {
        if (fit is null)
        {
            return;
        }

        json.WriteStartObject("fit");
        WriteErrors(json, "standard_errors", fit.StandardErrors);
        json.WriteString("reason", fit.Reason);
        if (fit.Reason is not null)
        {
            WriteErrors(json, "known_errors", fit.KnownErrors);
        }

        json.WriteStartObject("correlations");
        foreach (var (name, row) in fit.KnownErrors.Keys.Zip(fit.Correlations))
        {
            WriteErrors(json, name, fit.KnownErrors.Keys.Zip(row, KeyValuePair.Create));
        }

        json.WriteEndObject();
        ResultJson.WriteNumber(json, "residual_deviation", fit.ResidualDeviation);
        json.WriteNumber("degrees_of_freedom", fit.DegreesOfFreedom);
        json.WriteEndObject();
    }

    public static void WriteField(Utf8JsonWriter json, IEnumerable<Binding>? limits)
    {
        if (limits is not null)
        {
            WriteArray(json, "binding", limits, (_, limit) =>
            {
                json.WriteStartObject();
                json.WriteString("name", limit.Name);
                json.WriteString("kind", limit.Kind.ToString().ToLowerInvariant());
                ResultJson.WriteNumber(json, "price", limit.Price);
                json.WriteEndObject();
            });
        }
    }

    public static FitSummary? ReadFit(JsonElement point) => !point.TryGetProperty("fit", out var fit) ? null : new()
    {
        Reason = fit.GetProperty("reason").GetString(),
        KnownErrors = ReadErrors(fit.TryGetProperty("known_errors", out var known) ? known : fit.GetProperty("standard_errors")),
        Correlations = [.. fit.GetProperty("correlations").EnumerateObject().Select(row => ReadErrors(row.Value).Values.ToArray())],
        ResidualDeviation = Number(fit.GetProperty("residual_deviation")),
        DegreesOfFreedom = fit.GetProperty("degrees_of_freedom").GetInt32(),
    };

    public static Binding[]? ReadBinding(JsonElement point) =>
        !point.TryGetProperty("binding", out _) ? null : Items(point, "binding", json =>
        new Binding(
            Text(json.GetProperty("name")),
            Enum.Parse<BindingKind>(Text(json.GetProperty("kind")), ignoreCase: true),
            Number(json.GetProperty("price")) is var price && double.IsNaN(price) ? null : price));

    private static Dictionary<string, double> ReadErrors(JsonElement json) =>
        json.EnumerateObject().ToDictionary(member => member.Name, member => Number(member.Value));

    private static void WriteErrors(Utf8JsonWriter json, string name, IEnumerable<KeyValuePair<string, double>>? numbers)
    {
        if (numbers is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        foreach (var (key, number) in numbers)
        {
            ResultJson.WriteNumber(json, key, number);
        }

        json.WriteEndObject();
    }
}
