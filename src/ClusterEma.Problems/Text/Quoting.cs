using System.Buffers;

namespace ClusterEma.Problems.Text;

/// <summary>Keeps users' text as text where another program reads it.</summary>
internal static class Quoting
{
    private static readonly SearchValues<char> Separators = SearchValues.Create(",;\"\r\n\t");

    /// <summary>One word of a POSIX shell.</summary>
    public static string ForShell(string word) => word.All(letter => char.IsLetterOrDigit(letter) || "-_.,/=+:".Contains(letter))
        ? word
        : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>A path that no command takes for an option.</summary>
    public static string ForArgument(string path) => path.StartsWith('-') ? $"./{path}" : path;

    /// <summary>A cell of a CSV file. A spreadsheet would run one that begins like a formula, and some split at ; or a tab.</summary>
    public static string ForCell(string text)
    {
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(Separators) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
