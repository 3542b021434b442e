namespace ClusterEma.Problems.Text;

/// <summary>A file's text, which turns an offset into the line and column of a message.</summary>
internal sealed record SourceText(string FileName, string Text)
{
    private const int LongestMessage = 600;

    /// <summary>A mistake as FILE:LINE:COLUMN: message. Messages quote the file, so they are kept short and printable.</summary>
    public InputException Error(int offset, string message)
    {
        var before = Text.AsSpan(0, Math.Clamp(offset, 0, Text.Length));
        var column = 1;
        foreach (var unit in before[(before.LastIndexOf('\n') + 1)..])
        {
            column += char.IsLowSurrogate(unit) ? 0 : 1;
        }

        return new InputException($"{FileName}:{before.Count('\n') + 1}:{column}: {Printable(message)}");
    }

    public static string Printable(string message)
    {
        var shown = message.Length > LongestMessage ? $"{message[..(LongestMessage / 2)]}…{message[^(LongestMessage / 2)..]}" : message;
        return string.Concat(shown.Select(unit => char.IsControl(unit) ? $"\\u{(int)unit:X4}" : unit.ToString()));
    }
}
