using System.Text.Json;
using ClusterEma.Input;
using ClusterEma.Json;
using ClusterEma.Model;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;

namespace ClusterEma.Problems.PointFiles;

/// <summary>
/// Reads starting points: the rows of a table or a workbook, the best of a log, or JSON. Each is within the bounds and on the grids.
/// </summary>
internal static class StartFile
{
    public static IReadOnlyList<double[]> Read(string path, Problem problem) =>
        (LogFile.OpenerIfLong(path) is { } open ? LogFile.Best(open, path, problem) : null)
        ?? Parse(TextOf(path), path, problem);

    public static double[][] ReadKnown(string path, Problem problem) =>
        (LogFile.OpenerIfLong(path) is { } open ? LogFile.Known(open, path, problem) : null)
        ?? ParseKnown(TextOf(path), path, problem);

    /// <summary>The points of a log, or the best or the front of a JSON result, each followed by its row of outputs.</summary>
    public static double[][] ParseKnown(string text, string fileName, Problem problem)
    {
        const string Needed = "Known values come from a log, from `ema export`, or from a run's JSON result.";
        text = SheetIn(text, fileName)?.Csv ?? text.TrimStart('\uFEFF');
        if (text.AsSpan().TrimStart() is not ['{', ..])
        {
            return LogFile.Known(() => new StringReader(text), fileName, problem)
                ?? throw new InputException($"{fileName}: The file has no columns {LogFile.ColumnsOf(problem)}. {Needed}");
        }

        var points = Parse(text, fileName, problem);
        try
        {
            using var json = JsonDocument.Parse(text);
            var best = json.RootElement.TryGetProperty("best", out var inResult) ? inResult : json.RootElement;
            var described = PointJson.FrontIn(json.RootElement)?.EnumerateArray().ToArray() ?? [best];
            return [.. points.Zip(described, (values, point) => (double[])[.. values, .. ResultJson.ReadSolution(point).RowIn(problem)])];
        }
        catch (Exception error) when (error is JsonException or InputException)
        {
            throw new InputException($"{fileName}: {(error is JsonException ? Needed : error.Message)}", error);
        }
    }

    public static IReadOnlyList<double[]> Parse(string text, string fileName, Problem problem)
    {
        var (sheet, options) = (SheetIn(text, fileName), new TableOptions { LooksForSummaries = false });
        text = sheet?.Csv ?? text.TrimStart('\uFEFF');
        if (text.AsSpan().TrimStart() is not (['{' or '[', ..] or ['/', '/' or '*', ..]))
        {
            return LogFile.Best(() => new StringReader(text), fileName, problem)
                ?? (IReadOnlyList<double[]>)Rows(sheet?.ToTable(fileName, options) ?? new Table(fileName, text, options), problem);
        }

        try
        {
            return PointJson.ParseAll(text, problem);
        }
        catch (InputException error)
        {
            throw new InputException($"{fileName}: {error.Message}", error);
        }
    }

    private static string TextOf(string path) =>
        Workbook.IsNamed(path) ? Workbook.Read(path).ToText() : TextFile.Read(path, Sheet.MostBytes, TextFile.Western);

    private static Workbook? SheetIn(string text, string fileName) => Workbook.IsNamed(fileName) ? Workbook.FromText(text) : null;

    private static double[][] Rows(Table table, Problem problem)
    {
        StartingPoints.CheckSize(table.Rows.Count, problem.Space.ValueCount);
        if (table.Rows.Count == 0)
        {
            throw table.Error("There is no point. The file needs a header of the variables' names, and a row for each point.");
        }

        var readers = Readers(table, problem).ToList();
        return [.. table.Rows.Select(Point)];

        double[] Point(Row row)
        {
            double[] point = [.. readers.Select(read => read(row))];
            return problem.Space.Clash(point) is { } clash ? throw table.Error($"In row {row.Number}, {clash}.") : point;
        }
    }

    private static IEnumerable<Func<Row, double>> Readers(Table table, Problem problem)
    {
        var owners = new Dictionary<int, string>();
        foreach (var (_, variable, i) in problem.Space.Elements())
        {
            var (name, axis) = (variable.ElementName(i), new Axis(variable, i));
            if ((table.Find(name) ?? table.Find(problem.TitleOf(variable, i))) is not { } column)
            {
                yield return axis.IsFixed ? _ => axis.Decode(axis.Lower) : throw table.Missing(name);
                continue;
            }

            if (!owners.TryAdd(column, name))
            {
                throw table.Error($"One column could be '{owners[column]}' or '{name}'. Give each a column with exactly its name.");
            }

            yield return row => variable.Labels is { } labels ? Label(table, row, column, labels)
                : table.Number(row, column) is var value && axis.Fault(value) is { } fault
                    ? throw table.Error(row, column, $"{name} = {Quantities.Text(value)} {fault}.")
                    : value;
        }
    }

    /// <summary>The choice that a cell names, also as a log writes it: with the ' that keeps a spreadsheet from running it.</summary>
    public static int? ChoiceIn(string cell, string[] labels) => Array.IndexOf(labels, cell) is >= 0 and var exact ? exact
        : Array.FindAll(labels, label => Names(cell, label) || (cell is ['\'', ..] && Names(cell[1..], label))) is [var only]
            ? Array.IndexOf(labels, only)
        : null;

    private static bool Names(string cell, string label) => cell.Trim().Equals(label.Trim(), StringComparison.OrdinalIgnoreCase);

    private static int Label(Table table, Row row, int column, string[] labels) =>
        ChoiceIn(row[column], labels) ?? throw table.Error(row, column, row[column].Length == 0
            ? "The cell is empty, and a label is needed."
            : $"There is no choice {Sheet.Quote(row[column])}.{Spelling.HintOrList(row[column], labels)}");
}
