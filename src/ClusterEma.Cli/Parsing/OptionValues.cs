using System.CommandLine;
using ClusterEma.Input;

namespace ClusterEma.Cli.Parsing;

/// <summary>Reads an option's text, and names the option in a mistake.</summary>
internal static class OptionValues
{
    public static long? Count(this ParseResult line, Option<string> option, long min, long max)
    {
        try
        {
            return line.GetValue(option) is { } text ? Quantities.Count(text, min, max) : null;
        }
        catch (InputException error)
        {
            throw option.Mistake(error.Message);
        }
    }

    /// <summary>An empty text is refused: it is mostly a script's unset variable, and must not quietly mean the default.</summary>
    public static string? Text(this ParseResult line, Option<string> option) =>
        line.GetValue(option) is var text && text?.Trim() is "" ? throw option.Mistake("It is empty.") : text;

    /// <summary>The option, or else the environment variable that stands in for it.</summary>
    public static string? Text(this ParseResult line, Option<string> option, string variable) =>
        line.Text(option) ?? (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null);

    /// <summary>The value of each use of an option that may be repeated. The parser lets a later use go without one.</summary>
    public static IEnumerable<string> Each(this ParseResult line, Option option) => line.GetResult(option) switch
    {
        null => [],
        var given when given.Tokens.Count < given.IdentifierTokenCount =>
            throw new InputException($"{option.Name} needs a value. {option.Description}"),
        var given => given.Tokens.Select(token => token.Value),
    };

    public static InputException Mistake(this Option option, string message) => new(message) { Option = option.Name.TrimStart('-') };
}
