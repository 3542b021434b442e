using System.CommandLine;
using ClusterEma.Cli.Exits;
using ClusterEma.Cli.Output;
using ClusterEma.Cli.Parsing;
using ClusterEma.Input;

namespace ClusterEma.Cli.Commands;

/// <summary><c>ema list</c>.</summary>
internal sealed class ListCommand : EmaCommand
{
    private static readonly string[] Subjects = ["algorithms", "problems"];

    private readonly Argument<string> _subject = new("subject") { Description = "Either algorithms or problems." };

    public ListCommand()
        : base("list", "List the algorithms with their parameters, or the problems.", "ema list algorithms", "ema list problems --json") =>
        Add(_subject);

    public override Task<ExitCode> RunAsync(ParseResult line)
    {
        switch (line.GetRequiredValue(_subject))
        {
            case "algorithms":
                StandardStreams.Print(line.WantsJson(), AlgorithmList.Write, AlgorithmList.Write);
                break;
            case "problems":
                StandardStreams.Print(line.WantsJson(), ProblemList.Write, ProblemList.Write);
                break;
            case var other:
                throw new InputException($"There is no list of '{other}'.{Spelling.HintOrList(other, Subjects)}");
        }

        return Task.FromResult(ExitCode.Done);
    }
}
