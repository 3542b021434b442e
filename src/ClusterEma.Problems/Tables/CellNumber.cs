using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Tables;

/// <summary>Reads numbers as spreadsheets write them, with a decimal point or comma and with groups of thousands.</summary>
internal static partial class CellNumber
{
    private const int Longest = 400;

    public static bool IsNumber(string cell) => Read(cell, '.') is not null || Read(cell, ',') is not null;

    /// <summary>The cell's finite value where <paramref name="mark"/> is the decimal mark, or null.</summary>
    public static double? Read(string cell, char mark)
    {
        if (cell.Length is 0 or > Longest || char.IsLetter(cell[0]))
        {
            return null;
        }

        var text = cell.Replace('\u2212', '-');
        if (Grouped().Match(text) is { Success: true } match && match.Groups["gap"].Value is var gap && gap[0] != mark)
        {
            text = text.Replace(gap, "", StringComparison.Ordinal);
        }

        return !text.Contains(mark == '.' ? ',' : '.', StringComparison.Ordinal)
            && double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;
    }

    /// <summary>The decimal marks of those cells that can be read in one way only.</summary>
    public static char[] MarksIn(IEnumerable<string> cells) =>
    [
        .. cells.Where(cell => cell.AsSpan().ContainsAny('.', ','))
            .Select(cell => (Read(cell, '.'), Read(cell, ',')) switch { (not null, null) => '.', (null, not null) => ',', _ => ' ' })
            .Where(mark => mark != ' ').Distinct(),
    ];

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}(?<gap>[,.'\u2019 \u00A0\u202F\u2009])[0-9]{3}(\k<gap>[0-9]{3})*((?!\k<gap>)[.,][0-9]*)?$")]
    private static partial Regex Grouped();
}
