using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Problems.Files;
using ClusterEma.Runs;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema check</c>.</summary>
internal sealed class CheckCommand : EmaCommand
{
    private readonly ProblemArguments _problem;

    public CheckCommand()
        : base(
            "check", "Show how a problem and its tables were read. Nothing is evaluated.", "ema check examples/dispatch/dispatch.toml") =>
        _problem = new ProblemArguments(this);

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var loaded = _problem.Resolve(line).Load();

        // Planning finds the mistakes in [run].
        Planner.Plan(loaded.Problem, loaded.Defaults);
        var outline = ProblemOutline.Of(loaded);
        StandardStreams.Print(line.WantsJson(), json => OutlineOutput.Write(json, outline), text => OutlineOutput.Write(text, outline));
        StandardStreams.Warn(outline.Warnings);
        return Task.FromResult(ExitCode.Done);
    }
}
