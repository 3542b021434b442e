using System.CommandLine;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cli.Parsing;

/// <summary>The argument that names a stored run.</summary>
internal sealed class RunIdArgument
{
    private readonly Argument<string> _id = new("id") { Description = "A run's id, from `ema runs`." };

    public RunIdArgument(Command command) => command.Add(_id);

    public string Read(ParseResult line) => RunIds.Checked(line.GetRequiredValue(_id));
}
