using System.Text;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>A stored run's evaluations as CSV. The record is read a page at a time, so that it need not fit in memory.</summary>
internal sealed class RunExport
{
    private readonly IRunService _runs;
    private readonly string _id;
    private RecordColumns? _columns;
    private int[] _outputLengths = [];

    private RunExport(IRunService runs, string id) => (_runs, _id) = (runs, id);

    /// <summary>How many evaluations the record had when it was opened.</summary>
    public int Count { get; private set; }

    /// <summary>How many more it has that cannot be read.</summary>
    public int Damaged { get; private set; }

    /// <summary>Reads the record once, since a vector's columns follow from its longest value.</summary>
    public static async Task<RunExport> OpenAsync(IRunService runs, string id)
    {
        var export = new RunExport(runs, id);
        await foreach (var page in export.PagesAsync())
        {
            export.Measure(page);
        }

        return export;
    }

    /// <summary>The header and one row.</summary>
    public static string CsvOf(Solution best)
    {
        var columns = new RecordColumns(
            [.. best.Variables.Select(variable => new VariableColumns(NamesOf(variable), variable.Labels?.ToArray()))],
            [.. best.Constraints.Select(constraint => constraint.Name)],
            []);

        // A solution has the chosen labels only, so each element's number is its own place among them.
        var values = best.Variables.SelectMany(variable => variable.Numbers.Select((number, i) => variable.Labels is null ? number : i));
        double[] row = [best.Value, .. best.Constraints.Select(constraint => constraint.Value)];
        var csv = new EvaluationCsv(columns);
        var text = new StringBuilder(csv.Header);
        csv.AddRow(text, new RecordedEvaluation([.. values], row, [], best.IsFeasible, null, 0));
        return text.ToString();

        static string[] NamesOf(VariableValue variable) => [.. Enumerable.Range(0, variable.Numbers.Count).Select(variable.ElementName)];
    }

    /// <summary>Call where <see cref="Count"/> is not 0. What a running run has added since is left out.</summary>
    public async Task WriteAsync(TextWriter text)
    {
        var (csv, rows, left) = (new EvaluationCsv(_columns!) { OutputLengths = _outputLengths }, new StringBuilder(), Count);
        await text.WriteAsync(csv.Header);
        await foreach (var page in PagesAsync().TakeWhile(_ => left > 0))
        {
            foreach (var evaluation in page.Evaluations.Take(left))
            {
                csv.AddRow(rows.Clear(), evaluation);
                await text.WriteAsync(rows);
            }

            left -= page.Evaluations.Count;
        }
    }

    private void Measure(RecordPage page)
    {
        (_columns, Count, Damaged) = (page.Columns, Count + page.Evaluations.Count, Damaged + page.Damaged);
        _outputLengths =
        [
            .. (_columns?.Outputs ?? []).Select((_, output) => page.Evaluations
                .Select(evaluation => evaluation.Named.ElementAtOrDefault(output)?.Length ?? 0)
                .Append(Math.Max(1, _outputLengths.ElementAtOrDefault(output)))
                .Max()),
        ];
    }

    private async IAsyncEnumerable<RecordPage> PagesAsync()
    {
        for (int? next = 0; next is { } from;)
        {
            var page = await _runs.EvaluationsAsync(_id, from, CancellationToken.None);
            next = page.Next;
            yield return page;
        }
    }
}
