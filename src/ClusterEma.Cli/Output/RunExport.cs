using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Output;

/// <summary>A stored run's evaluations as a table. The record is read a page at a time, so that it need not fit in memory.</summary>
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
        await foreach (var page in runs.RecordAsync(id, CancellationToken.None))
        {
            export.Measure(page);
        }

        return export;
    }

    /// <summary>Read where <see cref="Count"/> is not 0. A program's vector has a column for each element.</summary>
    public PointTable Table => new(_columns!, [.. _outputLengths.Zip(_columns!.Outputs, (length, name) =>
        _columns.Objectives.Contains(name) ? [] : length == 1
            ? [name]
            : Enumerable.Range(1, length).Select(i => $"{name}[{i}]").ToArray())]);

    /// <summary>What a running run has added since it was opened is left out.</summary>
    public IEnumerable<IEnumerable<object?>> Rows =>
        _runs.RecordAsync(_id, CancellationToken.None).ToBlockingEnumerable().SelectMany(page => page.Evaluations)
            .Take(Count).Select(Table.Cells);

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
}
