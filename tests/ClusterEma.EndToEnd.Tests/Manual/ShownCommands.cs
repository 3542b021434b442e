using System.CommandLine;
using System.Text.RegularExpressions;
using ClusterEma.Cli.Parsing;
using ClusterEma.Runs;

namespace ClusterEma.EndToEnd.Tests.Manual;

/// <summary>Finds the calls of <c>ema</c> in shell text, and checks them with its own parser without running them.</summary>
internal static partial class ShownCommands
{
    public static EmaCommand[] Known() =>
    [
        .. typeof(EmaCommand).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(EmaCommand)) && !type.IsAbstract)
            .Select(type => (EmaCommand)Activator.CreateInstance(type)!),
    ];

    /// <summary>The lines that call it, with every way of calling it spelt <c>ema</c>.</summary>
    public static IEnumerable<string> Lines(string script) => script.Replace("\\\n", " ", StringComparison.Ordinal).Split('\n')
        .Select(line => Spelling().Replace(line, "ema ").Replace("EMA_NODE_OPTIONS=", "ema node ", StringComparison.Ordinal))
        .Where(line => Calls(line).Any());

    /// <summary>The arguments of each call in a line.</summary>
    public static IEnumerable<string[]> Calls(string line) =>
        from call in Call().Matches(line)
        select call.Groups["word"].Captures.Select(word => word.Value.Trim('\'', '"')).ToArray();

    public static string? SyntaxMistake(string[] arguments) =>
        CommandLine.Parse(arguments, Known()) is var line && arguments is [.., "--help" or "--version"] ? null : UsageMistake.Find(line);

    /// <summary>Also reads the options' values, which a command does only after parsing.</summary>
    public static string? Mistake(string[] arguments)
    {
        if (SyntaxMistake(arguments) is { } mistake)
        {
            return mistake;
        }

        var command = new Command(arguments[0]) { TreatUnmatchedTokensAsErrors = false };
        var needsFiles = arguments.Any(word => word.EndsWith(".toml", StringComparison.Ordinal) || word == "--help");
        try
        {
            if (arguments is ["run", var name, ..])
            {
                var options = new RunArguments(command).Apply(command.Parse(arguments), new RunOptions());
                var shift = arguments.SkipWhile(word => word != "--shift").Skip(1).Select(word => (long?)long.Parse(word, null));
                Planner.Plan(ProblemLoader.FromCatalogue(needsFiles ? "sphere" : name, shift: shift.FirstOrDefault()), options);
            }
            else if (arguments is ["study", ..] && !needsFiles)
            {
                _ = new ServiceArguments(command);
                new StudyArguments(command).Plan(command.Parse(arguments));
            }

            return null;
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    [GeneratedRegex(@"^(dotnet run (-c Release )?--project src/ClusterEma\.Cli --|\S+/ema) ")]
    private static partial Regex Spelling();

    [GeneratedRegex("""(?:^(?:\w+=\S+ )*|[|&;] *)ema(?: +(?<word>'[^']*'|"[^"]*"|[^\s|&;<>#]+))+""")]
    private static partial Regex Call();
}
