using System.Globalization;
using System.Text;

namespace ClusterEma.Cli.Output;

/// <summary>Keeps users' text from steering the terminal.</summary>
internal static class Printable
{
    /// <summary>The text on one line, with control characters and overrides of the writing direction spelt out.</summary>
    public static string Line(string text)
    {
        var line = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            _ = character switch
            {
                '\t' or '\n' or '\r' => line.Append(' '),
                < ' ' or (>= '\u007f' and <= '\u009f') or (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069') =>
                    line.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}"),
                _ => line.Append(character),
            };
        }

        return line.ToString();
    }
}
