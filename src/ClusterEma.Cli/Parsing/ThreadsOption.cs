using System.CommandLine;
using ClusterEma.Runs;

namespace ClusterEma.Cli.Parsing;

/// <summary><c>--threads</c>, for a command that takes no other option of a run.</summary>
internal sealed class ThreadsOption
{
    private readonly Option<string> _threads = new("--threads")
    {
        HelpName = "N",
        Description = "How many evaluations go on at once. Default: one per core.",
    };

    public ThreadsOption(Command command) => command.Add(_threads);

    public int? Read(ParseResult line) => (int?)line.Count(_threads, 1, RunOptionTable.MostThreads);
}
