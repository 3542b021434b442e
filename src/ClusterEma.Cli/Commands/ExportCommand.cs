using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema export</c>.</summary>
internal sealed class ExportCommand : EmaCommand
{
    private const string WhatIsRecorded = "Only evaluations that take over about 10 ms are recorded; --log writes all of a local run's.";

    private readonly RunIdArgument _id;
    private readonly ServiceArguments _service;

    private readonly Option<string> _out = new("--out")
    {
        HelpName = "FILE",
        Description = "Where to write it: .csv or .xlsx. Default: the run's id and .csv, in this folder.",
    };

    private readonly Option<bool> _evaluations = new("--evaluations")
    {
        Description = "Every recorded evaluation, in place of the best point or the front.",
        Arity = ArgumentArity.Zero,
    };

    public ExportCommand()
        : base(
            "export",
            "Write a run's best point, its front or its evaluations as CSV or a workbook.",
            "ema export k3v9x2m7qa --out best.csv",
            "ema export k3v9x2m7qa --evaluations --out all.xlsx")
    {
        (_id, _service) = (new RunIdArgument(this), new ServiceArguments(this));
        Add(_out);
        Add(_evaluations);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var id = _id.Read(line);
        var path = line.Text(_out) ?? $"{id}.csv";
        var file = new TableFile(path, "out");
        await using var service = _service.Open(line);
        var run = await service.Runs.ShowAsync(id, CancellationToken.None);
        var all = line.GetValue(_evaluations);
        var (rows, warnings) = all ? await WriteRecordAsync(service.Runs, run, file) : WriteBest(run, file);
        var what = all ? Figures.Count(rows, "evaluation")
            : run.Result.Front.Count > 0 ? $"the front's {Figures.Count(rows, "point")}"
            : "the best point";
        StandardStreams.Print(
            line.WantsJson(),
            json =>
            {
                json.WriteStartObject();
                json.WriteString("id", id);
                json.WriteString("file", Path.GetFullPath(path));
                json.WriteNumber("rows", rows);
                json.WriteStartArray("warnings");
                Array.ForEach(warnings, json.WriteStringValue);
                json.WriteEndArray();
                json.WriteEndObject();
            },
            text => text.WriteLine($"Wrote {what} to {Printable.Line(path)}."));
        StandardStreams.Warn(warnings);
        return ExitCode.Done;
    }

    private static (int Rows, string[] Warnings) WriteBest(StoredRun run, TableFile file)
    {
        var best = run.Result.Best ?? throw new InputException(run.State is RunState.Running or RunState.Interrupted
            ? $"Run {run.Id} has no best point yet, since it has no checkpoint with one. --evaluations exports what it has recorded."
            : $"Run {run.Id} has no best point: none of its evaluations succeeded.");
        var (table, points) = PointTable.Of(run.Result.Points, run.Result.Goals, byTitles: file.IsWorkbook);
        file.Write(run.Result.Front.Count > 0 ? "Front" : "Best point", table, points.Select(table.Cells), points.Length);
        return (points.Length,
            best.IsFeasible ? [.. run.Result.Warnings] : [.. run.Result.Warnings, "The best point breaks a constraint."]);
    }

    private static async Task<(int Rows, string[] Warnings)> WriteRecordAsync(IRunService runs, StoredRun run, TableFile file)
    {
        var export = await RunExport.OpenAsync(runs, run.Id);
        if (export.Count == 0)
        {
            throw new InputException($"Run {run.Id} has no recorded evaluations. {WhatIsRecorded}");
        }

        file.Write("Evaluations", export.Table, export.Rows, export.Count);
        var made = Math.Max(run.Result.Evaluations, run.Progress?.Evaluations ?? 0);
        var why = run.Result.Warnings.Contains(RecordWriter.FullWarning) ? RecordWriter.FullWarning : WhatIsRecorded;
        string?[] warnings =
        [
            export.Count + export.Damaged < made ? $"The record has {export.Count:N0} of the run's {made:N0} evaluations. {why}" : null,
            export.Damaged > 0 ? $"The store is damaged: {export.Damaged:N0} of the recorded evaluations cannot be read." : null,
        ];
        return (export.Count, [.. warnings.OfType<string>()]);
    }
}
