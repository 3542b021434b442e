using System.CommandLine;
using System.CommandLine.Parsing;
using ClusterEma.Input;

namespace ClusterEma.Cli.Parsing;

/// <summary>Finds the first cause among the parser's complaints, since one slip makes several.</summary>
internal static class UsageMistake
{
    public static string? Find(ParseResult line)
    {
        var command = line.CommandResult.Command;
        var usage = command is RootCommand ? "ema" : $"ema {command.Name}";
        var seeHelp = $" See `{usage} --help`.";
        string[] subcommands = [.. command.Subcommands.Select(subcommand => subcommand.Name)];
        if (subcommands.Length > 0 && line.UnmatchedTokens is [var word, ..] && !IsFlag(word))
        {
            return $"Unknown command '{word}'.{Spelling.HintOrList(word, subcommands)}";
        }

        // The parser hands an unknown option to a free argument, unless `--` says that this is meant.
        var arguments = line.Tokens.Any(token => token.Type == TokenType.DoubleDash)
            ? []
            : line.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value);
        if (arguments.Concat(line.UnmatchedTokens).FirstOrDefault(IsFlag) is { } flag)
        {
            var name = flag.Split('=')[0];
            return $"`{usage}` has no option '{name}'.{(Closest(name, line) is { } meant ? $" Did you mean '--{meant}'?" : seeHelp)}";
        }

        if (line.UnmatchedTokens is [var extra, ..])
        {
            return $"Unexpected argument '{extra}'.{seeHelp}";
        }

        return line.Errors.Count == 0 ? null : line.Errors[0].SymbolResult switch
        {
            OptionResult { Option: var option, IdentifierToken: null } => $"`{usage}` needs {option.Name}. {option.Description}",
            OptionResult { Option: var option, IdentifierTokenCount: > 1, Tokens.Count: > 1 } => $"{option.Name} is given more than once.",
            OptionResult { Option: var option, Tokens.Count: 0 } => $"{option.Name} needs a value. {option.Description}",
            ArgumentResult { Argument: var argument, Tokens.Count: 0 } => $"`{usage}` needs <{argument.Name}>. {argument.Description}",
            CommandResult when subcommands.Length > 0 => $"`{usage}` needs a command: {string.Join(", ", subcommands)}.",
            _ => line.Errors[0].Message + seeHelp,
        };
    }

    private static bool IsFlag(string word) => word is ['-', not (>= '0' and <= '9'), ..];

    private static string? Closest(string flag, ParseResult line)
    {
        var name = flag.TrimStart('-');
        var options = line.CommandResult.Command.Options.Concat(line.RootCommandResult.Command.Options.Where(option => option.Recursive));
        string[] known = [.. options.Select(option => option.Name.TrimStart('-'))];
        return Spelling.Closest(name, known) ?? known.FirstOrDefault(option => name.Length >= 3 && SharesStem(name, option));
    }

    // --evals for --evaluations, and --dimension for --dim.
    private static bool SharesStem(string name, string option) =>
        option.StartsWith(name.TrimEnd('s') is { Length: >= 3 } stem ? stem : name, StringComparison.Ordinal)
        || name.StartsWith(option, StringComparison.Ordinal);
}
