using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ClusterEma.Cli.Exits;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cli.Parsing;

/// <summary>Parses the arguments and runs the command that they name.</summary>
internal static class CommandLine
{
    private static readonly Option<bool> Json = new("--json")
    {
        Description = "Print JSON, for scripts.",
        Arity = ArgumentArity.Zero,
        Recursive = true,
    };

    public static bool WantsJson(this ParseResult line) => line.GetValue(Json);

    public static ParseResult Parse(string[] arguments, IEnumerable<Command> commands)
    {
        var root = new RootCommand("Finds the best values of a function that it can only evaluate.") { Json };
        root.Directives.Clear();
        foreach (var command in commands)
        {
            // The parser accepts a command only if it has an action or is followed by a subcommand.
            if (command is EmaCommand)
            {
                command.SetAction(_ => { });
            }

            root.Add(command);
        }

        // A file name may begin with @, and -seed is a slip rather than four flags.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        return root.Parse(arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments, configuration);
    }

    public static async Task<ExitCode> RunAsync(string[] arguments, IEnumerable<Command> commands)
    {
        var line = Parse(arguments, commands);
        var root = line.RootCommandResult.Command;
        var chosen = line.CommandResult.Command;
        if (line.Action is HelpAction help)
        {
            help.Invoke(line);
            WriteExamples(chosen);
            return ExitCode.Done;
        }

        if (line.Action is SynchronousCommandLineAction version && version == root.Options.OfType<VersionOption>().Single().Action)
        {
            Console.Out.WriteLine(Build.Id);
            return ExitCode.Done;
        }

        return UsageMistake.Find(line) is { } mistake ? throw new InputException(mistake) : await ((EmaCommand)chosen).RunAsync(line);
    }

    private static void WriteExamples(Command command)
    {
        var examples = command is EmaCommand own
            ? own.Examples
            : command.Subcommands.OfType<EmaCommand>().SelectMany(subcommand => subcommand.Examples.Take(1));
        Console.Out.WriteLine("Examples:");
        foreach (var example in examples)
        {
            Console.Out.WriteLine($"  {example}");
        }
    }
}
