using System.Text;
using ClusterEma.Input;
using ClusterEma.Model;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Text;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>Evaluations as the CSV that <see cref="LogFile"/> reads back.</summary>
internal sealed class EvaluationCsv(RecordColumns columns)
{
    /// <summary>How many columns each of the program's outputs gets, behind all others. A log has none.</summary>
    public IReadOnlyList<int> OutputLengths { get; init; } = [];

    /// <summary>Its mark makes spreadsheets read the file as UTF-8.</summary>
    public string Header
    {
        get
        {
            string[] names =
            [
                .. columns.Variables.SelectMany(variable => variable.Names),
                LogFile.Value, .. columns.Constraints, LogFile.Feasible, LogFile.Failure,
                .. OutputLengths.Zip(columns.Outputs).SelectMany(output => output is (1, var name)
                    ? [name]
                    : Enumerable.Range(1, output.First).Select(i => $"{output.Second}[{i}]")),
            ];
            return $"\uFEFF{string.Join(',', names.Select(Cell))}\r\n";
        }
    }

    public void AddRow(StringBuilder rows, RecordedEvaluation evaluation)
    {
        var values = evaluation.Values.AsSpan();
        foreach (var (names, labels) in columns.Variables)
        {
            foreach (var value in values[..names.Length])
            {
                rows.Append(labels is null ? Quantities.Text(value) : Cell(labels[(int)value])).Append(',');
            }

            values = values[names.Length..];
        }

        foreach (var number in evaluation.Row.AsSpan(..new OutputLayout(columns.Constraints.Length).FirstSize))
        {
            rows.Append(Cell(number)).Append(',');
        }

        rows.Append(evaluation.IsFeasible ? "true," : "false,").Append(Cell(evaluation.Failure ?? ""));
        for (var output = 0; output < OutputLengths.Count; output++)
        {
            var numbers = evaluation.Named.ElementAtOrDefault(output) ?? [];
            for (var i = 0; i < OutputLengths[output]; i++)
            {
                rows.Append(',').Append(i < numbers.Length ? Cell(numbers[i]) : "");
            }
        }

        rows.Append("\r\n");
    }

    private static string Cell(string text) => Quoting.ForCell(Printable.Line(text));

    private static string Cell(double number) => double.IsFinite(number) ? Quantities.Text(number) : "";
}
