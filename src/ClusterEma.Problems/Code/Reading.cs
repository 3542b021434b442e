using System.Text;
using System.Text.RegularExpressions;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Code;

/// <summary>An entry of [command.read]. Without <see cref="After"/> or a column, the whole text is the number.</summary>
internal sealed partial record Reading
{
    public const int MostBytes = 64 << 20;

    private readonly Regex? _label;

    /// <summary>A plain <see cref="LocalPath"/>; null for standard output.</summary>
    public string? File { get; init; }

    public string? After
    {
        get;
        init => (field, _label) = (value, value is null ? null : LabelPattern(value.Trim()));
    }

    public PrintedColumn? Column { get; init; }

    public char DecimalMark { get; init; } = '.';

    public string? Unit { get; init; }

    public string Source => File ?? "its standard output";

    /// <summary>The text to search, without colour codes. A simulator's log may mix encodings, so no byte is refused.</summary>
    public string Load(string? folder, ReadOnlySpan<byte> standardOutput)
    {
        var path = File is null ? null : Path.Combine(folder!, File);
        var bytes = path is null ? standardOutput
            : Path.Exists(path) ? TextFile.ReadBytes(path, MostBytes)
            : throw new InputException("it has not written that file.");
        var (format, mark) = TextFile.FormatOf(bytes);
        var isLegacy = format is UTF8Encoding && !System.Text.Unicode.Utf8.IsValid(bytes);
        var text = (isLegacy ? TextFile.Western(bytes[mark..].ToArray()) : null)
            ?? Encoding.GetEncoding(format.CodePage).GetString(bytes[mark..]);
        return Colours().Replace(text, "").TrimEnd('\u001A', '\0');
    }

    /// <summary>The output's numbers, with NaN where the program says that there is no value.</summary>
    public double[] Find(string text)
    {
        if (Column is not null)
        {
            return Column.Read(text, DecimalMark);
        }

        if (_label is null)
        {
            return [PrintedNumber.Alone(text, DecimalMark) ?? throw new InputException(string.IsNullOrWhiteSpace(text)
                ? "it is empty."
                : $"{Sheet.Quote(SourceText.Printable(text.Trim()))} is not one number. "
                    + $"Say with 'after' which to read{PrintedNumber.DecimalHint(text)}.")];
        }

        var label = _label.Match(text) is { Success: true } last ? last : throw new InputException($"'{After}' is not there.");
        try
        {
            return [PrintedNumber.First(text.AsSpan(label.Index + label.Length), label.Value[^1] is '=' or ':', DecimalMark, Unit)];
        }
        catch (InputException error)
        {
            throw new InputException($"after the last '{After}', {SourceText.Printable(error.Message)}");
        }
    }

    // Whole words only, so that "mass" is not found in "biomass". Programs pad their columns, so any run of spaces matches any other.
    private static Regex LabelPattern(string label)
    {
        var words = Words().Matches(label).Select(word => word.Value).ToList();
        var pattern = string.Concat(words.Select((word, i) =>
            (i == 0 ? "" : IsWord(words[i - 1]) && IsWord(word) ? @"[^\S\r\n]+" : @"[^\S\r\n]*") + Regex.Escape(word)));
        return new((IsWord(words[0]) ? @"(?<!\w)" : "") + pattern + (IsWord(words[^1]) ? @"(?!\w|\.[0-9])" : ""), RegexOptions.RightToLeft);

        static bool IsWord(string word) => char.IsLetterOrDigit(word[0]) || word[0] == '_';
    }

    [GeneratedRegex(@"\w+|\S")]
    private static partial Regex Words();

    [GeneratedRegex(@"\e\[[0-9;]*[A-Za-z]")]
    private static partial Regex Colours();
}
