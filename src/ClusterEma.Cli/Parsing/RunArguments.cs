using System.CommandLine;
using ClusterEma.Runs;

namespace ClusterEma.Cli.Parsing;

/// <summary>The options of <see cref="RunOptionTable"/> as flags. Where one is repeated, each use applies in turn.</summary>
internal sealed class RunArguments
{
    private readonly List<(RunOption Option, Option Flag)> _flags = [];

    public RunArguments(Command command)
    {
        foreach (var option in RunOptionTable.All)
        {
            Option flag = option.Argument is null
                ? new Option<bool>($"--{option.Name}") { Arity = ArgumentArity.Zero }
                : new Option<string[]>($"--{option.Name}") { HelpName = option.Argument, Arity = ArgumentArity.OneOrMore };
            flag.Description = option.Help;
            _flags.Add((option, flag));
            command.Add(flag);
        }
    }

    public RunOptions Apply(ParseResult line, RunOptions defaults) =>
        _flags.Aggregate(defaults, (options, pair) => Texts(line, pair.Flag).Aggregate(options, pair.Option.Apply));

    /// <summary>Whether <paramref name="name"/> is a run option that the command line leaves alone.</summary>
    public bool Omits(ParseResult line, string name) => _flags.Any(pair => pair.Option.Name == name && !Texts(line, pair.Flag).Any());

    private static IEnumerable<string> Texts(ParseResult line, Option flag) =>
        flag is Option<bool> toggle ? (line.GetValue(toggle) ? [bool.TrueString] : []) : line.Each(flag);
}
