using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Parsing;
using ClusterEma.Cluster.Service;
using ClusterEma.Runs;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema run</c>.</summary>
internal sealed class RunCommand : EmaCommand
{
    private readonly ProblemArguments _problem;
    private readonly RunArguments _options;
    private readonly Follower _follower;

    // Not in the table of run options, which nodes apply too: only the command line may name a file to open.
    private readonly Option<string[]> _start = new("--start")
    {
        HelpName = "FILE|RUN",
        Description = "Starting points, as CSV, a workbook, a log, a JSON result or an earlier run's id. May be repeated.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<bool> _known = new("--known")
    {
        Description = "Trust the values that --start's log or run has, and spend the budget on new points.",
        Arity = ArgumentArity.Zero,
    };

    public RunCommand()
        : base(
            "run",
            "Optimize a problem file or a problem of the catalogue.",
            "ema run examples/pressure-vessel.toml",
            "ema run rastrigin --dim 100 --shift 1 --time 10s",
            "ema run sphere --islands 8 --topology torus --set population=100 --evaluations 1e6 --seed 1 --json",
            "ema run rastrigin --dim 1000 --evaluations 1e9 --cluster http://127.0.0.1:8080 --detach")
    {
        (_problem, _options, _follower) = (new ProblemArguments(this), new RunArguments(this), new Follower(this));
        Add(_start);
        Add(_known);
    }

    public override async Task<ExitCode> RunAsync(ParseResult line)
    {
        var source = _problem.Resolve(line);
        var loaded = source.Load();
        var options = _options.Apply(line, loaded.Defaults);
        options = await WithPointsAsync(line, loaded.Problem, options);
        var submission = new Submission(RunIds.New(), source, options) { Loaded = loaded };
        try
        {
            return await _follower.FollowAsync(line, submission.Id, options.Threads, (runs, token) => runs.SubmitAsync(submission, token));
        }
        catch (InputException error) when (source.IsFile && error.Option is { } option && _options.Omits(line, option))
        {
            throw new InputException($"{source.Name}: [run] {option}: {error.Message}", error);
        }
    }

    private async Task<RunOptions> WithPointsAsync(ParseResult line, Problem problem, RunOptions options)
    {
        var (names, budget) = (line.Each(_start).ToList(), options.Evaluations ?? RunPlan.DefaultBudget(problem));
        var sources = new StartSources(problem, () => _follower.Service.Open(line));
        if (line.GetValue(_known))
        {
            return names.Count > 0
                ? options with { StartingPoints = [], KnownRows = await sources.KnownAsync(names) }
                : throw _known.Mistake("It needs --start, with the log or the run whose values are known.");
        }

        var starts = (await sources.PointsAsync(names)).DefaultIfEmpty(options.StartingPoints);
        return options with
        {
            StartingPoints = [.. starts.SelectMany(points => StartingPoints.Affordable(points, budget))],
            KnownRows = names.Count > 0 ? [] : options.KnownRows,
        };
    }
}
