using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Tables;

/// <summary>
/// Reads numbers as spreadsheets write them: with a decimal point or comma, groups of thousands, and a percent or currency sign.
/// </summary>
internal static partial class CellNumber
{
    private const int Longest = 400;

    private const string Money = @"(?:[A-Z]{1,2})?\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|BRL|SEK|NOK|DKK|PLN|CZK|HUF|RUB"
        + @"|MXN|ARS|CLP|ZAR|TRY|KRW|NZD|HKD|SGD|TWD|RON|BGN|UAH|ILS|IDR|MYR|THB|VND|AED|SAR|EGP|NGN"
        + @"|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|Rp|TL|lei|руб\.?|грн\.?|лв\.?|円|元|원";

    public static bool IsNumber(string cell) => Read(cell, '.') is not null || Read(cell, ',') is not null;

    /// <summary>The cell's finite value where <paramref name="mark"/> is the decimal mark, or null. 10% is 0.1.</summary>
    public static double? Read(string cell, char mark) => cell.Length is 0 or > Longest ? null
        : Plain(cell, mark, "") is { } plain ? plain
        : cell.Length < 12 && NoAmount().IsMatch(cell) ? 0
        : Parts(cell) is var (digits, unit) ? Plain(digits, mark, unit == "%" ? "e-2" : "")
        : null;

    /// <summary>The number's percent or currency sign, if it has one.</summary>
    public static string? SignOf(string cell) => Parts(cell)?.Unit;

    /// <summary>The one decimal mark with which the cell can be read, where it holds a point or a comma.</summary>
    public static char? MarkOf(string cell) => !cell.AsSpan().ContainsAny('.', ',') ? null
        : (Read(cell, '.'), Read(cell, ',')) switch { (not null, null) => '.', (null, not null) => ',', _ => null };

    /// <summary>The worth of the last digit of a cell that was read as <paramref name="value"/>.</summary>
    public static double LastDigit(string cell, double value)
    {
        var mantissa = (Parts(cell)?.Digits ?? cell).Split('e', 'E')[0];
        return double.TryParse(string.Concat(mantissa.Where(char.IsAsciiDigit)), CultureInfo.InvariantCulture, out var whole) && whole > 0
            ? Math.Abs(value) / whole
            : 0;
    }

    private static double? Plain(string cell, char mark, string exponent)
    {
        if (char.IsLetter(cell[0]))
        {
            return null;
        }

        var text = cell.Replace('\u2212', '-');
        if (Grouped().Match(text) is { Success: true } match && match.Groups["gap"].Value is var gap && gap[0] != mark)
        {
            text = text.Replace(gap, "", StringComparison.Ordinal);
        }

        return !text.Contains(mark == '.' ? ',' : '.', StringComparison.Ordinal)
            && double.TryParse(text.Replace(',', '.') + exponent, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;
    }

    // Accountants put a negative amount in brackets.
    private static (string Digits, string Unit)? Parts(string cell) =>
        cell.Length is > 1 and <= Longest && !(char.IsAsciiDigit(cell[0]) && char.IsAsciiDigit(cell[^1]))
        && cell.AsSpan().ContainsAnyInRange('0', '9') && Signed().Match(cell) is { Success: true } match
        && match.Groups["unit"].Captures.Count == 1 && match.Groups["open"].Captures.Count == match.Groups["close"].Captures.Count
            ? ((match.Groups["open"].Success ? "-" : "") + match.Groups["sign"].Value + match.Groups["digits"].Value,
                match.Groups["unit"].Value is "％" or "٪" ? "%" : match.Groups["unit"].Value)
            : null;

    // Excel's accounting format writes 0 as a dash beside the currency.
    [GeneratedRegex(@"^(?:\p{Sc}\s*-|-\s*\p{Sc})$")]
    private static partial Regex NoAmount();

    // India groups the digits above a thousand in twos: 1,20,000.
    [GeneratedRegex(@"^[+-]?(?:[1-9][0-9]{0,2}(?<gap>[,.'\u2019 \u00A0\u202F\u2009])[0-9]{3}(\k<gap>[0-9]{3})*"
        + @"|[1-9][0-9]?(?<gap>,)(?:[0-9]{2},)+[0-9]{3})((?!\k<gap>)[.,][0-9]*)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex(@"^(?<open>\()?(?<sign>[+\-\u2212])?(?:(?<unit>[%％٪]|" + Money + @")\s*)?(?<open>\()?"
        + @"(?<digits>[+\-\u2212]?[0-9.,](?:[0-9.,'\u2019\s]*[0-9])?)\s*(?<unit>[%％٪]|" + Money + @")?(?<close>\))?$")]
    private static partial Regex Signed();
}
