using System.CommandLine;
using ClusterEma.Analysis;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Json;
using ClusterEma.Model;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.PointFiles;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema eval</c>.</summary>
internal sealed class EvalCommand : EmaCommand
{
    private readonly ProblemArguments _problem;

    private readonly Option<string> _at = new("--at")
    {
        HelpName = "POINT",
        Description = "The point: a JSON file, an earlier result, the JSON itself, or - for standard input.",
        Required = true,
    };

    public EvalCommand()
        : base(
            "eval",
            "Show the value, the named values and the constraints at one point.",
            "ema eval sphere --dim 2 --at '{\"x\": [1, 2]}'",
            "ema eval examples/pressure-vessel.toml --at result.json")
    {
        _problem = new ProblemArguments(this);
        Add(_at);
    }

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var problem = _problem.Resolve(line).Load().Problem;
        StandardStreams.Warn(problem.Warnings);
        var point = PointSource.Read(line.GetRequiredValue(_at), problem, Console.OpenStandardInput);
        string? folder = null;
        var solution = Solution.At(problem, point, out var error, own => folder = WorkFolder.Keep(own, "eval", "point"));
        var failure = double.IsFinite(solution.Violation) ? null : error?.Message ?? "The objective or a constraint is NaN or infinite.";
        solution.Binding = failure is null ? Prices.OfFormulas(problem, point, solution.RowIn(problem)) : null;
        StandardStreams.Print(
            line.WantsJson(),
            json => ResultJson.Write(json, solution, failure, folder),
            text => ResultText.Write(text, solution, failure, folder));
        if (error is ProgramException program)
        {
            StandardStreams.Error($"{program.Message}\n{program.Details}");
        }

        return Task.FromResult(failure is null ? ExitCode.Done : ExitCode.Failure);
    }
}
