using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Cli.Output;

/// <summary>What <c>ema check</c> prints.</summary>
internal static partial class OutlineOutput
{
    private const int MostRows = 40;

    public static void Write(Utf8JsonWriter json, ProblemOutline outline) =>
        JsonSerializer.Serialize(json, outline, Serializer.Default.ProblemOutline);

    public static void Write(TextWriter text, ProblemOutline outline)
    {
        Columns.Write(text, [["Problem", $"{outline.Problem}, to {outline.Sense}"]]);
        WriteList(text, ["Variable", "Count", "Values"], outline.Variables, v => [v.Name, Figures.Count(v.Count), Values(v)]);
        WriteList(text, ["Constraint", "Must hold"], outline.Constraints, constraint => [constraint.Name, Precision(constraint)]);
        foreach (var table in outline.Tables)
        {
            text.WriteLine();
            Columns.Write(text, Facts(table));
            WriteList(text, ["Column", "Heading", "Holds"], table.Columns, c => [c.Letter, c.Heading ?? "", Contents(c)], "  ");
            WriteList(
                text, ["Left out", "Because it is", "Cells"], table.LeftOut, row =>
                    [$"row {row.Row}", row.Reason, Sheet.Quote(row.Text)], "  ");
        }
    }

    private static void WriteList<T>(TextWriter text, string[] header, T[] items, Func<T, string[]> row, string indent = "")
    {
        if (items.Length > 0)
        {
            text.WriteLine();
            Columns.Write(text, [header, .. items.Take(MostRows).Select(row)], indent);
        }

        if (items.Length > MostRows)
        {
            text.WriteLine($"{indent}... and {Figures.Count(items.Length - MostRows)} more; --json prints all");
        }
    }

    private static string Values(VariableOutline variable) => variable.Choices is { } choices
        ? $"one of {string.Join(", ", choices.Take(MostRows))}{(choices.Length > MostRows ? ", ..." : "")}"
        : Span(variable.Min!.Value, variable.Max!.Value) + variable.Kind switch
        {
            "integer" => ", whole numbers",
            "stepped" => $", in steps of {Figures.Exact(variable.Step!.Value)}",
            "log" => ", on a log scale",
            _ => "",
        };

    private static string Precision(ConstraintOutline constraint) => constraint.Tolerance is not { } tolerance
        ? constraint.CheckedFirst ? "exactly; checked before each call" : "exactly"
        : $"within {Figures.Number(tolerance, 6)}{(constraint.Relative ? ", times its sides where they are below 1" : "")}";

    private static IEnumerable<string[]> Facts(TableOutline table)
    {
        yield return ["Table", $"{table.Name}, from {table.File}"];
        yield return ["Header", table.HeaderRow is { } header ? $"row {header}" : "none"];
        yield return ["Data", Figures.Count(table.Rows, "row")
            + (table.Rows > 0 ? $", from row {table.FirstRow} to row {table.LastRow}" : "")];
        yield return ["Separator", table.Separator == "\t" ? "tab" : $"'{table.Separator}'"];
        yield return ["Decimal mark", table.DecimalMark is { } mark ? $"'{mark}'"
            : table.Columns.Any(column => column.DecimalMark is not null) ? "differs between columns"
            : table.Columns.Any(column => column.Unclear > 0) ? "unclear"
            : "none is needed"];
        if (table.Matrix is { } columns)
        {
            yield return ["As a matrix", $"columns {columns}"];
        }
    }

    private static string Contents(ColumnOutline column)
    {
        var sign = column.Sign switch { null => "", "%" => " (read from percent)", var currency => $" (in {currency})" };
        string?[] parts =
        [
            column.Numbers > 0 ? $"{Figures.Count(column.Numbers, "number")}, {Span(column.Min!.Value, column.Max!.Value)}{sign}" : null,
            column.Unclear > 0 ? $"{Figures.Count(column.Unclear)} with an unclear decimal mark" : null,
            column.Texts > 0 ? Figures.Count(column.Texts, "text") : null,
            column.Empty > 0 ? $"{Figures.Count(column.Empty)} empty" : null,
        ];
        return string.Join("; ", parts.OfType<string>());
    }

    private static string Span(double min, double max) => min == max ? Figures.Exact(min) : $"{Figures.Exact(min)} to {Figures.Exact(max)}";

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower)]
    [JsonSerializable(typeof(ProblemOutline))]
    private sealed partial class Serializer : JsonSerializerContext;
}
