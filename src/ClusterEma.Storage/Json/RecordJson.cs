using System.Text.Json;

namespace ClusterEma.Storage;

/// <summary>A page of a record as the HTTP API gives it. A number that is not finite is null.</summary>
internal static class RecordJson
{
    public static void Write(Utf8JsonWriter json, RecordPage page)
    {
        json.WriteStartObject();
        json.WriteField("columns", page.Columns, Write);
        json.WriteObjects("evaluations", page.Evaluations, evaluation =>
        {
            json.WriteField("variables", evaluation.Values, WriteNumbers);
            json.WriteField("value", evaluation.Row[0], WriteNumber);
            json.WriteField("constraints", evaluation.Row[1..(1 + page.Columns!.Constraints.Length)], WriteNumbers);
            json.WriteField("outputs", evaluation.Named, (to, outputs) => WriteArray(to, outputs, WriteNumbers));
            json.WriteBoolean("feasible", evaluation.IsFeasible);
            json.WriteString("failure", evaluation.Failure);
            json.WriteNumber("seconds", evaluation.Seconds);
        });
        json.WriteField("next", page.Next);
        json.WriteNumber("damaged", page.Damaged);
        json.WriteEndObject();
    }

    public static RecordPage Read(JsonElement json)
    {
        var page = new JsonFields(json, "page of evaluations");
        var evaluations = ArrayIn(page, "evaluations", ReadEvaluation);
        return new(page.ObjectOrNull("columns", ReadColumns), evaluations, (int?)page.LongOrNull("next"), page.Int("damaged"));
    }

    public static void Write(Utf8JsonWriter json, RecordColumns columns)
    {
        json.WriteStartObject();
        json.WriteObjects("variables", columns.Variables, variable =>
        {
            json.WriteField("names", variable.Names, WriteTexts);
            json.WriteField("labels", variable.Labels!, WriteTexts);
        });
        json.WriteField("constraints", columns.Constraints, WriteTexts);
        json.WriteField("outputs", columns.Outputs, WriteTexts);
        json.WriteEndObject();
    }

    public static RecordColumns ReadColumns(JsonElement json)
    {
        var columns = new JsonFields(json, "columns");
        return new(
            ArrayIn(columns, "variables", ReadVariable),
            ArrayIn(columns, "constraints", JsonFields.AsText),
            ArrayIn(columns, "outputs", JsonFields.AsText));
    }

    private static VariableColumns ReadVariable(JsonElement json)
    {
        var variable = new JsonFields(json, "variable");
        var labels = variable.Has("labels") ? ArrayIn(variable, "labels", JsonFields.AsText) : null;
        return new(ArrayIn(variable, "names", JsonFields.AsText), labels);
    }

    private static RecordedEvaluation ReadEvaluation(JsonElement json)
    {
        var evaluation = new JsonFields(json, "evaluation");
        return new(
            ArrayIn(evaluation, "variables", JsonFields.AsNumber),
            [evaluation.NumberOrNull("value") ?? double.NaN, .. ArrayIn(evaluation, "constraints", ReadNumber)],
            ArrayIn(evaluation, "outputs", numbers => numbers.EnumerateArray().Select(ReadNumber).ToArray()),
            evaluation.Flag("feasible"),
            evaluation.TextOrNull("failure"),
            evaluation.Number("seconds"));
    }

    private static T[] ArrayIn<T>(JsonFields fields, string name, Func<JsonElement, T> read) =>
        fields.Get(name, "an array", array => array.EnumerateArray().Select(read).ToArray());

    private static double ReadNumber(JsonElement json) => json.ValueKind == JsonValueKind.Null ? double.NaN : json.GetDouble();

    private static void WriteTexts(Utf8JsonWriter json, string[] texts) => WriteArray(json, texts, (to, text) => to.WriteStringValue(text));

    private static void WriteNumbers(Utf8JsonWriter json, double[] numbers) => WriteArray(json, numbers, WriteNumber);

    private static void WriteNumber(Utf8JsonWriter json, double number)
    {
        if (double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private static void WriteArray<T>(Utf8JsonWriter json, T[] items, Action<Utf8JsonWriter, T> write)
    {
        json.WriteStartArray();
        Array.ForEach(items, item => write(json, item));
        json.WriteEndArray();
    }
}
