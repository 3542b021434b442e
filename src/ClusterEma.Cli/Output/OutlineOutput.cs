using System.Text.Json;
using System.Text.Json.Serialization;
using ClusterEma.Model;
using ClusterEma.Problems.Code;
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
        var noise = outline.Noisy ? "; noisy, so the result is a mean of fresh evaluations" : "";
        string[][] linear = outline.Linear
            ? [["Linear", "yes, so a linear solver, such as HiGHS or SciPy's milp, would be quicker and could prove the optimum"]]
            : [];
        var aim = outline.Fit ? $"fit {Figures.Count(outline.Residuals, "observation")}"
            : outline.Objectives is [] ? outline.Sense
            : string.Join(" and ", outline.Objectives.Select(objective => $"{objective.Sense} {objective.Name}"));
        string[][] squares = outline is { Fit: false, Residuals: > 0 }
            ? [["Squares",
                $"a sum of {Figures.Count(outline.Residuals)}, which auto makes use of; stated as a `fit`, it gets standard errors"]]
            : [];
        Columns.Write(text, [["Problem", $"{outline.Problem}, to {aim}{noise}"], .. linear, .. squares]);
        WriteList(text, ["Variable", "Count", "Values"], outline.Variables, v => [v.Name, Size(v), Values(v) + Start(v)]);
        WriteList(text, ["Constraint", "Must hold"], outline.Constraints, constraint => [constraint.Name, Precision(constraint)]);
        if (outline.Command is { } command)
        {
            Write(text, command);
        }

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

    private static void Write(TextWriter text, CommandOutline command)
    {
        text.WriteLine();
        Columns.Write(text, Facts(command));
        WriteList(text, ["File", "Holds"], command.Files, file => [file.Name, Contents(file)], "  ");
        WriteList(
            text, ["Writes", "From", "Filling in"], command.Templates, one => [one.File, one.Template, Some(one.Placeholders)], "  ");
        WriteList(text, ["Output", "Is", "From"], command.Outputs, output => [output.Name, Shape(output), output.From], "  ");

        static string Shape(OutputOutline output) => output.Vector switch { true => "a vector", false => "a number", null => "unused" };
    }

    private static string Some(string[] words) =>
        words is [] ? "nothing" : Command.Line(words.Take(MostRows)) + (words.Length > MostRows ? " ..." : "");

    private static string Contents(FileOutline file) => file.Kind == "folder"
        ? "nothing: an empty folder"
        : Figures.Count(file.Bytes, "byte") + (file.Kind == "executable" ? ", executable" : "");

    private static IEnumerable<string[]> Facts(CommandOutline command)
    {
        yield return ["Command", Some([.. command.Run, .. command.Arguments])];
        if (!command.Example.SequenceEqual([.. command.Run, .. command.Arguments]))
        {
            yield return ["For example", Some(command.Example)];
        }

        yield return ["Started", command.Once switch
        {
            true => "for each evaluation",
            false => "once for each thread",
            null => "once for each thread, if it answers one point after another",
        }];
        yield return ["Works in", command.Folder is { } folder ? $"{folder}, which all its copies share" : "a new folder at each start"];
        yield return ["Its input", command.Stdin ?? "the point as JSON"];
        yield return ["Timeout", Figures.Duration(command.TimeoutSeconds)];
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

    private static string Size(VariableOutline variable) =>
        variable.Shape.Length > 1 ? Shape.Text(variable.Shape) : Figures.Count(variable.Count);

    private static string Values(VariableOutline variable) => variable.Choices is { } choices
        ? $"one of {string.Join(", ", choices.Take(MostRows))}{(choices.Length > MostRows ? ", ..." : "")}"
        : variable is not { Min: { } min, Max: { } max }
            ? variable.Min is { } least ? $"from {Figures.Exact(least)} up" : variable.Max is { } most
            ? $"up to {Figures.Exact(most)}"
            : "any"
        : Span(min, max) + variable.Kind switch
        {
            "integer" => ", whole numbers",
            "stepped" => $", in steps of {Figures.Exact(variable.Step!.Value)}",
            "log" => ", on a log scale",
            "log_integer" => ", whole numbers on a log scale",
            "permutation" => ", each once",
            _ => "",
        };

    private static string Start(VariableOutline variable) =>
        variable.Start is { } start ? $"; {(variable.Count > 1 ? "the first " : "")}starts at {start}" : "";

    private static string Precision(ConstraintOutline constraint) => constraint.Tolerance is not { } tolerance
        ? constraint.CheckedFirst ? "exactly; checked before each call" : "exactly"
        : $"within {Figures.Number(tolerance, 6)}{(constraint.Relative ? ", times its sides where they are below 1" : "")}";

    private static IEnumerable<string[]> Facts(TableOutline table)
    {
        yield return ["Table", $"{table.Name}, from {table.File}"];
        yield return ["Header", table.HeaderRow is { } header ? $"row {header}" : "none"];
        yield return ["Data", Figures.Count(table.Rows, "row")
            + (table.Rows > 0 ? $", from row {table.FirstRow} to row {table.LastRow}" : "")];
        if (table.Sheet is null)
        {
            yield return ["Separator", table.Separator == "\t" ? "tab" : $"'{table.Separator}'"];
            yield return ["Decimal mark", table.DecimalMark is { } mark ? $"'{mark}'"
                : table.Columns.Any(column => column.DecimalMark is not null) ? "differs between columns"
                : table.Columns.Any(column => column.Unclear > 0) ? "unclear"
                : "none is needed"];
        }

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
