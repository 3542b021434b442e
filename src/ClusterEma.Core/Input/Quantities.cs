using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEma.Input;

/// <summary>Numbers and durations as users type them, and numbers as messages show them, in every culture alike.</summary>
internal static partial class Quantities
{
    private static readonly TimeSpan LongestDuration = TimeSpan.FromDays(3650);

    public static string Text(double number) => number.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>A whole number: 1000000, 1e6 or 1_000_000.</summary>
    public static long Count(string text, long min, long max)
    {
        var digits = text.Replace("_", "", StringComparison.Ordinal);
        if (!decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var count) || count != decimal.Truncate(count))
        {
            throw new InputException($"'{text}' is not a whole number from {min} to {max}; write it like 50000, 5e4 or 50_000.");
        }

        return count >= min && count <= max ? (long)count : throw new InputException($"{text} is outside {min} to {max}.");
    }

    public static double Number(string text) =>
        double.TryParse(text.Replace("_", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : throw new InputException($"'{text}' is not a finite number; write it like 0.5 or 1e-8.");

    /// <summary>250ms, 90s, 5m, 1h30m or 2d. A bare number is seconds.</summary>
    public static TimeSpan Duration(string text)
    {
        var match = DurationPattern().Match(text);
        var seconds = !match.Success
            ? 0
            : match.Groups["amount"].Captures
                .Zip(match.Groups["unit"].Captures, (amount, unit) => Number(amount.Value) * Seconds(unit.Value))
                .Sum();
        return seconds >= 0.001 && seconds <= LongestDuration.TotalSeconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new InputException($"'{text}' is not a duration from 1ms to 3650d; write it like 90s, 5m or 1h30m.");
    }

    private static double Seconds(string unit) => unit switch
    {
        "ms" => 0.001,
        "m" or "min" => 60,
        "h" => 3600,
        "d" => 86400,
        _ => 1,
    };

    [GeneratedRegex(@"^\s*(?>(?<amount>[0-9]+(\.[0-9]+)?|\.[0-9]+)\s*(?<unit>ms|min|s|m|h|d|$)\s*)+$")]
    private static partial Regex DurationPattern();
}
