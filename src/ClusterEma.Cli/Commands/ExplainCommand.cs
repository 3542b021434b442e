using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Studies.Reports;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema explain</c>.</summary>
internal sealed class ExplainCommand : EmaCommand
{
    private readonly RunIdArgument _id;
    private readonly ServiceArguments _service;

    public ExplainCommand()
        : base("explain", "Show what holds a run's answer back, which variables matter, and what else would do.",
            "ema explain k3v9x2m7qa") =>
        (_id, _service) = (new RunIdArgument(this), new ServiceArguments(this));

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var id = _id.Read(line);
        await using var service = _service.Open(line);
        var run = await ExplainedRun.OfAsync(service.Runs, id, CancellationToken.None);
        var explanation = run.Explanation ?? throw new InputException(run.Obstacle!);
        StandardStreams.Print(
            line.WantsJson(),
            json => ExplanationOutput.Write(json, explanation),
            text => ExplanationOutput.Write(text, explanation, run.Details.Run.Result.Best!));
        return ExitCode.Done;
    }
}
