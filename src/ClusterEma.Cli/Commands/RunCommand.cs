using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Json;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema run</c>.</summary>
internal sealed class RunCommand : EmaCommand
{
    private readonly ProblemArguments _problem;
    private readonly RunArguments _options;

    public RunCommand()
        : base(
            "run",
            "Optimize a problem file or a problem of the catalogue.",
            "ema run examples/pressure-vessel.toml",
            "ema run rastrigin --dim 100 --shift 1 --time 10s",
            "ema run sphere --islands 8 --topology torus --set population=100 --evaluations 1e6 --seed 1 --json") =>
        (_problem, _options) = (new ProblemArguments(this), new RunArguments(this));

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var source = _problem.Resolve(line);
        var (problem, defaults) = source.Load();
        var options = _options.Apply(line, defaults);
        using var interruption = new Interruption();
        Task<RunResult> Search(IProgress<RunProgress>? progress) => Optimizer.RunAsync(problem, options, progress, interruption.Token);
        try
        {
            var watched = StandardStreams.AreTerminal && !line.WantsJson();
            return Report(await (watched ? LiveProgress.WatchAsync(problem, Search) : Search(null)), line);
        }
        catch (InputException error) when (source.IsFile && error.Option is { } option && _options.Omits(line, option))
        {
            throw new InputException($"{source.Name}: [run] {option}: {error.Message}", error);
        }
    }

    /// <summary>Prints a result and gives its exit code.</summary>
    public static ExitCode Report(RunResult result, ParseResult line)
    {
        StandardStreams.Print(line.WantsJson(), json => ResultJson.Write(json, result), text => ResultText.Write(text, result));
        return result.Stop == StopReason.Cancelled ? ExitCode.Interrupted
            : result.Best is { IsFeasible: true } ? ExitCode.Done
            : ExitCode.Infeasible;
    }
}
