using System.CommandLine;
using ClusterEma.Cli.Exits;

namespace ClusterEma.Cli.Parsing;

/// <summary>A command that does something. It reports a mistake by throwing, and takes <c>--json</c>.</summary>
internal abstract class EmaCommand(string name, string description, params string[] examples) : Command(name, description)
{
    /// <summary>Whole command lines, which close the help.</summary>
    public IReadOnlyList<string> Examples => examples;

    public abstract Task<ExitCode> RunAsync(ParseResult line);
}
