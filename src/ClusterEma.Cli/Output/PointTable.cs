using System.Text;
using ClusterEma.Input;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Text;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>Evaluations as the table that <see cref="LogFile"/> reads back. A cell is a text, a number, a truth value or null.</summary>
/// <param name="columns">Those of the variables, the objectives and the constraints.</param>
/// <param name="named">
/// The headings of each of an evaluation's named values, which come last. Where one heading has several numbers, they share its cell.
/// </param>
internal sealed class PointTable(RecordColumns columns, IReadOnlyList<string[]> named)
{
    public string[] Headings =>
    [
        .. columns.Variables.SelectMany(variable => variable.Names),
        .. columns.Objectives.DefaultIfEmpty(LogFile.Value), .. columns.Constraints, LogFile.Feasible, LogFile.Failure,
        .. named.SelectMany(headings => headings),
    ];

    /// <summary>Its mark makes spreadsheets read the file as UTF-8.</summary>
    public string CsvHeader => AppendCsv(new StringBuilder("\uFEFF"), Headings).ToString();

    public static StringBuilder AppendCsv(StringBuilder rows, IEnumerable<object?> cells) =>
        rows.AppendJoin(',', cells.Select(cell => cell switch
        {
            string text => Quoting.ForCell(Printable.Line(text)),
            double number => Quantities.Text(number),
            bool flag => flag ? "true" : "false",
            _ => "",
        })).Append("\r\n");

    /// <summary>
    /// The table of these points, and their evaluations. Elements may be headed by their names in place of their numbers.
    /// </summary>
    public static (PointTable Table, RecordedEvaluation[] Rows) Of(IReadOnlyList<Solution> points, IReadOnlyList<Goal> goals, bool byTitles)
    {
        // A solution has the chosen labels only, so each element's number is its own place among those of all points.
        var variables = points[0].Variables.Select((variable, k) => new VariableColumns(
            [.. Enumerable.Range(0, variable.Numbers.Count).Select(i => byTitles ? variable.Title(i) : variable.ElementName(i))],
            variable.Labels is null ? null : [.. points.SelectMany(point => point.Variables[k].Labels!)]));
        var columns = new RecordColumns([.. variables], [.. points[0].Constraints.Select(constraint => constraint.Name)], [])
        {
            Objectives = [.. goals.Select(goal => goal.Name)],
        };
        var outputs = points.SelectMany(point => point.Outputs).GroupBy(output => output.Name)
            .Where(same => !columns.Objectives.Contains(same.Key))
            .Select(same => same.MaxBy(output => output.Numbers.Count)!).ToList();
        return (
            new(columns, outputs.ConvertAll(output => Enumerable.Range(0, output.Numbers.Count).Select(output.Title).ToArray())),
            [.. points.Select((point, place) => new RecordedEvaluation(
                [.. point.Variables.SelectMany(
                    own => own.Numbers.Select((x, i) => own.Labels is null ? x : (place * own.Numbers.Count) + i))],
                [.. point.Values, .. point.Constraints.Select(constraint => constraint.Value)],
                [.. outputs.Select(output => point.Outputs.FirstOrDefault(own => own.Name == output.Name)?.Numbers.ToArray() ?? [])],
                point.IsFeasible,
                null,
                0))]);
    }

    public IEnumerable<object?> Cells(RecordedEvaluation evaluation)
    {
        var place = 0;
        foreach (var (names, labels) in columns.Variables)
        {
            for (var end = place + names.Length; place < end; place++)
            {
                yield return labels is null ? evaluation.Values[place] : labels[(int)evaluation.Values[place]];
            }
        }

        foreach (var number in evaluation.Row.Take(columns.Layout.FirstSize))
        {
            yield return Finite(number);
        }

        yield return evaluation.IsFeasible;
        yield return evaluation.Failure;
        foreach (var (index, headings) in named.Index())
        {
            var numbers = evaluation.Named.ElementAtOrDefault(index) ?? [];
            for (var i = 0; i < headings.Length; i++)
            {
                yield return numbers.Length > headings.Length ? string.Join(' ', numbers.Select(Quantities.Text))
                    : i < numbers.Length ? Finite(numbers[i])
                    : null;
            }
        }
    }

    private static double? Finite(double number) => double.IsFinite(number) ? number : null;
}
