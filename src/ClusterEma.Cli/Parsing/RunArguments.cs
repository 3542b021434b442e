using System.CommandLine;
using ClusterEma.Runs;

namespace ClusterEma.Cli.Parsing;

/// <summary>The options of <see cref="RunOptionTable"/> as flags. Where one is repeated, each use applies in turn.</summary>
internal sealed class RunArguments
{
    private readonly List<(RunOption Option, Option<string[]> Flag)> _flags = [];

    public RunArguments(Command command)
    {
        foreach (var option in RunOptionTable.All)
        {
            var flag = new Option<string[]>($"--{option.Name}")
            {
                HelpName = option.Argument,
                Description = option.Help,
                Arity = ArgumentArity.OneOrMore,
            };
            _flags.Add((option, flag));
            command.Add(flag);
        }
    }

    public RunOptions Apply(ParseResult line, RunOptions defaults) =>
        _flags.Aggregate(defaults, (options, pair) => line.Each(pair.Flag).Aggregate(options, pair.Option.Apply));

    /// <summary>Whether <paramref name="name"/> is a run option that the command line leaves alone.</summary>
    public bool Omits(ParseResult line, string name) => _flags.Any(pair => pair.Option.Name == name && line.GetResult(pair.Flag) is null);
}
