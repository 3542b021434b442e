using System.CommandLine;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Cli.Parsing;

/// <summary>The argument and options that name a problem.</summary>
internal sealed class ProblemArguments
{
    private readonly Argument<string> _problem = new("problem") { Description = "A problem file, or a name from `ema list problems`." };

    private readonly Option<string> _dimension = new("--dim")
    {
        HelpName = "N",
        Description = "The size of a scalable problem of the catalogue.",
    };

    private readonly Option<string> _shift = new("--shift")
    {
        HelpName = "SEED",
        Description = "Move a catalogue problem's optimum to a seeded place in the box.",
    };

    public ProblemArguments(Command command)
    {
        command.Add(_problem);
        command.Add(_dimension);
        command.Add(_shift);
    }

    public ProblemSource Resolve(ParseResult line) => ProblemSource.Resolve(
        line.GetRequiredValue(_problem), (int?)line.Count(_dimension, 1, Variable.MostNumbers), line.Count(_shift, 0, long.MaxValue));
}
