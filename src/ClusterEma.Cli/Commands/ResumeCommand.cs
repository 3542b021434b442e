using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Parsing;
using ClusterEma.Runs;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema resume</c>.</summary>
internal sealed class ResumeCommand : EmaCommand
{
    private readonly RunIdArgument _id;
    private readonly ThreadsOption _threads;
    private readonly Follower _follower;

    private readonly Option<string>[] _limits =
    [
        new("--evaluations") { HelpName = "N", Description = "A new budget: the total, with the evaluations made so far." },
        new("--time") { HelpName = "DURATION", Description = "Search for this long from now: 90s, 5m or 1h30m." },
    ];

    public ResumeCommand()
        : base(
            "resume",
            "Continue a run, give it more evaluations or time, or follow one on a cluster.",
            "ema resume k3v9x2m7qa",
            "ema resume k3v9x2m7qa --evaluations 500")
    {
        _id = new RunIdArgument(this);
        Array.ForEach(_limits, Add);
        (_threads, _follower) = (new ThreadsOption(this), new Follower(this));
    }

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var (id, more) = (_id.Read(line), Extension.Parse(name => line.Text(_limits.Single(limit => limit.Name == $"--{name}"))));
        return _follower.FollowAsync(line, id, _threads.Read(line), (runs, token) => runs.ResumeAsync(id, more, token));
    }
}
