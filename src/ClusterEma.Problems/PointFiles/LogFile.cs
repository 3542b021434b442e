using System.Globalization;
using ClusterEma.Input;
using ClusterEma.Model;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;

namespace ClusterEma.Problems.PointFiles;

/// <summary>Reads the best points of a log of evaluations, a row at a time, so that it may have any length.</summary>
internal sealed class LogFile
{
    public const string Value = "(value)";
    public const string Feasible = "(feasible)";
    public const string Failure = "(failure)";

    private const string SeparatorLine = "sep=";
    private const int LongestHeader = 4 << 20;

    private readonly Problem _problem;
    private readonly Row _header;
    private readonly (Variable Variable, int Element, int Column)[] _elements;
    private readonly int _value;
    private readonly int _objectives;
    private readonly int _feasible;
    private bool _hasConstraints;
    private string? _firstFault;

    private LogFile(Row header, int value, string fileName, Problem problem)
    {
        var columns = header.Cells.Index().DistinctBy(cell => cell.Item).ToDictionary(cell => cell.Item, cell => cell.Index);
        (_problem, _header, _value, _feasible) = (problem, header, value, Array.LastIndexOf(header.Cells, Feasible));
        _objectives = header[value] == Value ? 1 : problem.Goals.Count;
        _elements = [.. problem.Space.Elements().Select(one => (one.Variable, one.Element,
            columns.TryGetValue(one.Variable.ElementName(one.Element), out var column)
                || columns.TryGetValue(problem.TitleOf(one.Variable, one.Element), out column) ? column
            : new Axis(one.Variable, one.Element).IsFixed ? -1
            : throw new InputException($"{fileName}: The header in row 1 has no column '{one.Variable.ElementName(one.Element)}'.")))];
    }

    /// <summary>For a message: those that make a table a log of this problem.</summary>
    public static string ColumnsOf(Problem problem) =>
        $"'{string.Join("', '", problem.Goals.Select(goal => goal.Name).DefaultIfEmpty(Value))}' and '{Feasible}'";

    /// <summary>What opens the file, where it is too long to be read at once. Only a log may be.</summary>
    public static Func<TextReader>? OpenerIfLong(string path) =>
        File.Exists(path) && !Workbook.IsNamed(path) && new FileInfo(path).Length > Sheet.MostBytes
        ? () => new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite))
        : null;

    /// <summary>The best points, best first; for a trade-off those of the front. Null where the text is no log.</summary>
    public static BestFirst? Best(Func<TextReader> open, string fileName, Problem problem) =>
        Read(open, fileName, problem, BestRows.ToStartFrom(problem), (log, row) => log.Judge(row)) is { } points
            ? new BestFirst(Array.ConvertAll(points, point => point[..problem.Space.ValueCount])) { IsFront = problem.IsTradeOff }
            : null;

    /// <summary>
    /// The best points with their rows of outputs, as <see cref="RunPlan.Known"/> holds them. Null where the text is no log.
    /// </summary>
    public static double[][]? Known(Func<TextReader> open, string fileName, Problem problem) =>
        Read(open, fileName, problem, BestRows.ToKnow(problem), (log, row) => log.OutputsOf(row, fileName) is { } outputs
            ? (problem.Judge(outputs), outputs)
            : (Fitness.Failed, []));

    // Rows that failed, were cut short or lie outside today's bounds are passed over.
    private static double[][]? Read(
        Func<TextReader> open, string fileName, Problem problem, BestRows best, Func<LogFile, Row, (Fitness, double[])> judge)
    {
        try
        {
            if (SeparatorOf(open) is not { } separator)
            {
                return null;
            }

            using var text = open();
            using var rows =
                Sheet.Split(text, separator).Select(split => split.Row).SkipWhile(row => row is { Number: 1, Cells: [SeparatorLine, ..] })
                .GetEnumerator();
            if (!rows.MoveNext() || ValueColumn(rows.Current, problem) is not (>= 0 and var value) || !rows.Current.Cells.Contains(
                Feasible))
            {
                return null;
            }

            var log = new LogFile(rows.Current, value, SourceText.Printable(fileName), problem);
            while (rows.MoveNext())
            {
                if (judge(log, rows.Current) is var (fitness, outputs) && best.MayTake(fitness) && log.PointOf(rows.Current) is { } point)
                {
                    best.Add(point, outputs, fitness);
                }
            }

            return best.ToArray() is [_, ..] found
                ? found
                : throw new InputException($"{fileName}: {log._firstFault ?? "The log has no evaluation that succeeded."}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{fileName}: the file cannot be read. {error.Message}", error);
        }
    }

    // A spreadsheet may have saved the log again, with its own separator.
    private static string? SeparatorOf(Func<TextReader> open)
    {
        using var text = open();
        var header = new System.Text.StringBuilder();
        while (header.Length < LongestHeader && text.Read() is not (-1 or '\n' or '\r') and var unit)
        {
            header.Append((char)unit);
        }

        var line = header.Replace("\"", "").ToString();
        return line.IndexOf(Feasible, StringComparison.Ordinal) is > 0 and var at && line[at - 1] is ',' or ';' or '\t' ? $"{line[at - 1]}"
            : line == $"{SeparatorLine}," ? ","
            : null;
    }

    // That of the first objective, or -1. A trade-off's follow its variables, and may be named like them.
    private static int ValueColumn(Row header, Problem problem)
    {
        string[] names = [.. header.Cells.Select(name => name.TrimStart('\''))];
        var first = Math.Min(problem.Space.ValueCount, names.Length);
        var found = problem.IsTradeOff ? names.AsSpan(first).IndexOf([.. problem.Goals.Select(goal => goal.Name)]) : -1;
        return found >= 0 ? first + found : Array.IndexOf(names, Value);
    }

    private static double NumberIn(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    // A row's place in the ordering, and its objectives.
    private (Fitness, double[]) Judge(Row row)
    {
        double[] values = [.. Enumerable.Range(_value, _objectives).Select(column => NumberIn(row[column]))];
        var violation = 0.0;
        for (var column = _value
            + _objectives; column < _feasible && !row[_feasible].Equals("true", StringComparison.OrdinalIgnoreCase); column++)
        {
            var known = _problem.Constraints.ElementAtOrDefault(column - _value - _objectives);
            var isEquality = known?.Name == _header[column].TrimStart('\'') && known.IsEquality;
            violation += Math.Max(double.Epsilon, isEquality ? Math.Abs(NumberIn(row[column])) / known!.Size : NumberIn(row[column]));
        }

        var hasWorked = row[_feasible].Length > 0 && Array.TrueForAll([.. values, violation], double.IsFinite);
        return (hasWorked ? new(_problem.Signed(values[0]), violation) : Fitness.Failed, values);
    }

    private double[]? OutputsOf(Row row, string fileName)
    {
        _hasConstraints = _hasConstraints
            || (_objectives == _problem.Layout.Objectives && _header.Cells[(_value + _objectives).._feasible]
                .Select(name => name.TrimStart('\''))
                .SequenceEqual(_problem.Constraints.Select(constraint => constraint.Name.Trim().TrimStart('\''))))
            ? true
            : throw new InputException(
                $"{fileName}: The log has other constraints or objectives than the problem, so its values cannot be taken as known.");
        var outputs = new double[_problem.Layout.FirstResidual];
        for (var i = 0; i < _problem.Layout.FirstSize; i++)
        {
            outputs[i] = NumberIn(row[_value + i]);
        }

        if (row[_feasible].Length == 0 || (_problem.Layout.Sizes > 0 && PointOf(row) is null))
        {
            return null;
        }

        // A log does not hold an equality's size. Where that cannot be worked out, a row that it made infeasible is left out.
        _problem.Complete(_problem.Layout.Sizes > 0 ? PointOf(row)! : [], outputs);
        var wasInfeasible = row[_feasible].Equals("false", StringComparison.OrdinalIgnoreCase);
        return wasInfeasible && _problem.Judge(outputs).IsFeasible ? null : outputs;
    }

    private double[]? PointOf(Row row)
    {
        var point = new double[_elements.Length];
        foreach (var (i, (variable, element, column)) in _elements.Index())
        {
            var axis = new Axis(variable, element);
            point[i] = column < 0 || (axis.IsFixed && variable.Labels is null) ? axis.Decode(axis.Lower)
                : variable.Labels is { } labels ? StartFile.ChoiceIn(row[column], labels) ?? double.NaN
                : NumberIn(row[column]);
            if (axis.Fault(point[i]) is { } fault)
            {
                var cause = double.IsNaN(point[i]) ? $"cannot be {Sheet.Quote(row[column])}" : $"= {Quantities.Text(point[i])} {fault}";
                _firstFault ??= $"No row of the log fits the problem. In row {row.Number}, {variable.ElementName(element)} {cause}.";
                return null;
            }
        }

        var clash = _problem.Space.Clash(point);
        _firstFault ??= clash is null ? null : $"No row of the log fits the problem. In row {row.Number}, {clash}.";
        return clash is null ? point : null;
    }
}
