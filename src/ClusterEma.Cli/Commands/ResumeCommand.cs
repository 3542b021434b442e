using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Parsing;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema resume</c>.</summary>
internal sealed class ResumeCommand : EmaCommand
{
    private readonly RunIdArgument _id;
    private readonly ThreadsOption _threads;
    private readonly Follower _follower;

    public ResumeCommand()
        : base("resume", "Continue a run from its last checkpoint, or follow one on a cluster.", "ema resume k3v9x2m7qa") =>
        (_id, _threads, _follower) = (new RunIdArgument(this), new ThreadsOption(this), new Follower(this));

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        var id = _id.Read(line);
        return _follower.FollowAsync(line, id, _threads.Read(line), (runs, token) => runs.ResumeAsync(id, token));
    }
}
