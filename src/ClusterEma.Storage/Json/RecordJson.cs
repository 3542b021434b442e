using System.Text.Json;
using ClusterEma.Json;
using static ClusterEma.Json.JsonParts;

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
            json.WriteField("value", evaluation.Row[0], WriteValue);
            var layout = page.Columns!.Layout;
            if (layout.Objectives > 1)
            {
                json.WriteField("values", evaluation.Row[..layout.Objectives], WriteNumbers);
            }

            json.WriteField("constraints", evaluation.Row[layout.FirstConstraint..layout.FirstSize], WriteNumbers);
            WriteArray(json, "outputs", evaluation.Named, WriteNumbers);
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
            json.WriteTexts("names", variable.Names);
            json.WriteTexts("labels", variable.Labels);
        });
        json.WriteTexts("constraints", columns.Constraints);
        json.WriteTexts("outputs", columns.Outputs);
        if (columns.Objectives is [_, ..])
        {
            json.WriteTexts("objectives", columns.Objectives);
        }

        json.WriteEndObject();
    }

    public static RecordColumns ReadColumns(JsonElement json)
    {
        var columns = new JsonFields(json, "columns");
        return new(
            ArrayIn(columns, "variables", ReadVariable),
            ArrayIn(columns, "constraints", JsonFields.AsText),
            ArrayIn(columns, "outputs", JsonFields.AsText))
        {
            Objectives = columns.Has("objectives") ? ArrayIn(columns, "objectives", JsonFields.AsText) : [],
        };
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
        var values = evaluation.Has("values")
            ? ArrayIn(evaluation, "values", ReadNumber)
            : [evaluation.NumberOrNull("value") ?? double.NaN];
        return new(
            ArrayIn(evaluation, "variables", JsonFields.AsNumber),
            [.. values, .. ArrayIn(evaluation, "constraints", ReadNumber)],
            ArrayIn(evaluation, "outputs", numbers => numbers.EnumerateArray().Select(ReadNumber).ToArray()),
            evaluation.Flag("feasible"),
            evaluation.TextOrNull("failure"),
            evaluation.Number("seconds"));
    }

    private static T[] ArrayIn<T>(JsonFields fields, string name, Func<JsonElement, T> read) =>
        fields.Get(name, "an array", array => array.EnumerateArray().Select(read).ToArray());

    private static double ReadNumber(JsonElement json) => Number(json);

    private static void WriteNumbers(Utf8JsonWriter json, double[] numbers) => WriteArray(json, null, numbers, WriteValue);
}
