using System.CommandLine;
using System.Text.Json;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Studies;
using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Exports;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema study</c>.</summary>
internal sealed class StudyCommand : EmaCommand
{
    private readonly StudyArguments _study;
    private readonly ServiceArguments _service;

    public StudyCommand()
        : base(
            "study",
            "Compare algorithms over problems and seeds, with statistics, tables and a report.",
            "ema study --problems sphere,rastrigin --algorithms auto,ema,de --runs 25 --out results",
            "ema study --problems ema --dim 10,30 --algorithms ema,seto --evaluations-per-variable 10000 --centre-bias --out bias",
            "ema study --problems rastrigin --shift 1 --algorithms de,de:f=0.8,de:f=0.8:cr=0.2 --out tuning",
            "ema study study.toml --out results --cluster http://127.0.0.1:8080") =>
        (_study, _service) = (new StudyArguments(this), new ServiceArguments(this));

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var plan = _study.Plan(line);
        await using var host = _service.OpenForTrials(line, plan.Definition.Options.Threads);
        using var interruption = new Interruption();
        using var study = new Study(plan, StandardStreams.Error);
        if (study.Done > 0)
        {
            StandardStreams.Error($"{Done()} are in {plan.Folder} already.");
        }

        try
        {
            var summary = await TrialProgress.WatchAsync(
                Figures.Count(plan.Total, "run"), progress => study.RunAsync(host, progress, interruption.Token));
            StandardStreams.Print(
                line.WantsJson(), json => StudyJson.Write(json, summary, plan.Folder), text => Write(text, summary, plan.Folder));
            var anyFeasible = summary.Cases.Any(problem => problem.Cells.Any(cell => cell.Statistics.Feasible > 0));
            return anyFeasible ? ExitCode.Done : ExitCode.Infeasible;
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            StandardStreams.Error($"Interrupted after {Done()}. The same command continues the study.");
            StandardStreams.Print(
                line.WantsJson(),
                json => JsonSerializer.Serialize(json, new { complete = false, @out = plan.Folder, done = study.Done, total = plan.Total }),
                _ => { });
            return ExitCode.Interrupted;
        }

        string Done() => $"{Figures.Count(study.Done)} of {Figures.Count(plan.Total, "run")}";
    }

    private static void Write(TextWriter text, StudySummary summary, string folder)
    {
        foreach (var table in StudyTables.Of(summary))
        {
            text.WriteLine(table.Title);
            Columns.Write(text, table.Rows.Select(row => row.Cells).Prepend(table.Header), "  ");
            text.WriteLine();
        }

        foreach (var warning in summary.Warnings ?? [])
        {
            text.WriteLine($"Warning: {Printable.Line(warning.Message)}");
        }

        foreach (var note in summary.Notes)
        {
            text.WriteLine($"Note: {note}");
        }

        if (summary is { Warnings: [], CanFindBias: true })
        {
            text.WriteLine("These runs show no centre bias.");
        }

        text.WriteLine($"Written to {Printable.Line(folder)}: {string.Join(", ", Study.FileNames)}");
    }
}
