using System.Text.Json;
using ClusterEma.Model;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Files;

/// <summary>How a problem was understood, for its author to check.</summary>
internal sealed record ProblemOutline(
    string Problem, string Sense, VariableOutline[] Variables, ConstraintOutline[] Constraints, TableOutline[] Tables, string[] Warnings)
{
    public CommandOutline? Command { get; init; }

    public bool Noisy { get; init; }

    public bool Linear { get; init; }

    /// <summary>Those of a trade-off.</summary>
    public ObjectiveOutline[] Objectives { get; init; } = [];

    /// <summary>Whether it is stated as a fit.</summary>
    public bool Fit { get; init; }

    /// <summary>How many squares the objective adds up; 0 where it is not known to be such a sum.</summary>
    public int Residuals { get; init; }

    public static ProblemOutline Of(LoadedProblem loaded)
    {
        var problem = loaded.Problem;
        return new(
            problem.Name,
            problem.Sense == ClusterEma.Sense.Maximize ? "maximize" : "minimize",
            [.. problem.Variables.Select(VariableOutline.Of)],
            [.. problem.Constraints.Select(constraint => ConstraintOutline.Of(constraint, problem.Tolerance))],
            [.. loaded.Tables.Select(entry => TableOutline.Of(entry.Name, entry.Table))],
            [.. problem.Warnings])
        {
            Command = loaded.Command is { } command ? CommandOutline.Of(command, Middle(problem.Space)) : null,
            Noisy = problem.IsNoisy,
            Linear = loaded.IsLinear,
            Objectives = [.. problem.Goals.Select(goal => new ObjectiveOutline(goal.Name, goal.Sense.ToString().ToLowerInvariant()))],
            Fit = problem.IsFit,
            Residuals = problem.Residuals,
        };
    }

    private static double[] Middle(SearchSpace space) =>
        space.Decode([.. Enumerable.Range(0, space.Box.Dimension).Select(i => (space.Box.Lower[i] / 2) + (space.Box.Upper[i] / 2))]);
}

internal sealed record ObjectiveOutline(string Name, string Sense);

/// <summary>A vector's <paramref name="Min"/> and <paramref name="Max"/> are the lowest and the highest of its bounds.</summary>
internal sealed record VariableOutline(string Name, string Kind, int Count, double? Min, double? Max, double? Step, string[]? Choices)
{
    public int[] Shape { get; init; } = [];

    /// <summary>That of its first element.</summary>
    public string? Start { get; init; }

    public static VariableOutline Of(Variable variable)
    {
        var choices = variable.Labels ?? variable.Numbers?.Select(Input.Quantities.Text).ToArray();
        return new(
            variable.Name,
            JsonNamingPolicy.SnakeCaseLower.ConvertName(variable.Kind.ToString()),
            variable.Count,
            choices is null && variable.Min.ToArray().Min() is > double.NegativeInfinity and var min ? min : null,
            choices is null && variable.Max.ToArray().Max() is < double.PositiveInfinity and var max ? max : null,
            variable.Kind == VariableKind.Stepped ? variable.Step : null,
            choices)
        {
            Shape = [.. variable.Shape],
            Start = variable.Starts is not [var first, ..] ? null : variable.Labels?[(int)first] ?? Input.Quantities.Text(first),
        };
    }
}

/// <summary>Where an equality is <paramref name="Relative"/>, its <paramref name="Tolerance"/> shrinks with sides below 1.</summary>
internal sealed record ConstraintOutline(string Name, bool Equality, double? Tolerance, bool Relative, bool CheckedFirst)
{
    public static ConstraintOutline Of(Constraint constraint, double tolerance) => new(
        constraint.Name,
        constraint.IsEquality,
        !constraint.IsEquality ? null : constraint.HasMeasuredSize ? tolerance : tolerance * constraint.Size,
        constraint.HasMeasuredSize,
        constraint.IsPrechecked);
}

/// <summary>
/// Rows are numbered as in a spreadsheet. <paramref name="DecimalMark"/> is null where no number has one, or columns differ.
/// </summary>
internal sealed record TableOutline(
    string Name, string File, string Separator, int? HeaderRow, int Rows, int? FirstRow, int? LastRow, string? DecimalMark,
    ColumnOutline[] Columns, string? Matrix, LeftOutOutline[] LeftOut)
{
    /// <summary>The sheet that was read, where the file is a workbook.</summary>
    public string? Sheet { get; init; }

    public static TableOutline Of(string name, Table table)
    {
        var (layout, rows) = (table.Layout, table.Layout.Rows);
        var width = rows.Select(row => row.Reach).Append(layout.Header?.Reach ?? 0).Max();
        ColumnOutline[] columns = [.. Enumerable.Range(0, width).Select(column => ColumnOutline.Of(layout, column))
            .Where(column => column.Heading is not null || column.Empty < rows.Count)];
        return new(
            name,
            table.Sheet.FileName,
            table.Sheet.Separator,
            layout.Header?.Number,
            rows.Count,
            rows.FirstOrDefault()?.Number,
            rows.LastOrDefault()?.Number,
            columns.Select(column => column.DecimalMark).OfType<string>().Distinct().ToList() is [var only] ? only : null,
            columns,
            table.MatrixColumns is (var first, > 0 and var count) ? $"{CellRange.Letters(first)}:{CellRange.Letters(first + count - 1)}"
                : null,
            [.. layout.LeftOut.Select(entry =>
                new LeftOutOutline(
                    entry.Row.Number, entry.Reason, string.Join(table.Sheet.Separator, entry.Row.Cells[..entry.Row.Reach])))])
        {
            Sheet = table.SheetName,
        };
    }
}

/// <summary><paramref name="Unclear"/> counts the numbers that could have either decimal mark.</summary>
internal sealed record ColumnOutline(
    string Letter, string? Heading, int Numbers, int Texts, int Empty, int Unclear, double? Min, double? Max, string? DecimalMark,
        string? Sign)
{
    public static ColumnOutline Of(SheetLayout layout, int column)
    {
        var numbers = layout.Rows.Select(row => layout.Marks.Read(row, column)).OfType<double>().ToList();
        var cells = layout.Rows.Select(row => row[column]).Where(cell => cell.Length > 0).ToList();
        var numeric = cells.FindAll(CellNumber.IsNumber);
        return new(
            CellRange.Letters(column),
            layout.Header?[column] is { Length: > 0 } heading ? heading : null,
            numbers.Count,
            cells.Count - numeric.Count,
            layout.Rows.Count - cells.Count,
            numeric.Count - numbers.Count,
            numbers.Count > 0 ? numbers.Min() : null,
            numbers.Count > 0 ? numbers.Max() : null,
            numeric.Exists(cell => cell.AsSpan().ContainsAny('.', ',')) ? layout.Marks.Of(column)?.ToString() : null,
            numeric.Select(CellNumber.SignOf).FirstOrDefault(sign => sign is not null));
    }
}

internal sealed record LeftOutOutline(int Row, string Reason, string Text);
