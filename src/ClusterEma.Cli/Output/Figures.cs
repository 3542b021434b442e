using System.Globalization;

namespace ClusterEma.Cli.Output;

/// <summary>Numbers, counts and durations for reading.</summary>
internal static class Figures
{
    public const string PriceMeaning =
        "A price is the change of the best value for each unit by which a limit is relaxed, or an equality's right side raised.";

    public static string Number(double number, int digits = 10) => number.ToString($"g{digits}", CultureInfo.InvariantCulture);

    public static string Exact(double number) => number.ToString("g", CultureInfo.InvariantCulture);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Score(Score? score) => score switch
    {
        null => "none yet",
        { Violation: 0 } => Number(score.Value),
        _ => $"{Number(score.Value)} (violation {Number(score.Violation, 3)})",
    };

    public static string Front(FrontScore score) => $"{Count(score.Size, "point")}, hypervolume {Number(score.Hypervolume, 4)}"
        + (score.Since > 0 ? $", {Number(100 * score.Gain, 2)}% of it won since evaluation {Count(score.Since)}" : "");

    /// <summary>How far a run has come: by its front, or else by its best point.</summary>
    public static string Standing(FrontScore? front, Score? best) => front is null ? $"best {Score(best)}" : $"front of {Front(front)}";

    public static string Binding(Binding limit) =>
        limit.Kind switch { BindingKind.Min => "at its min", BindingKind.Max => "at its max", _ => "binds" }
        + (limit.Price is { } price ? $", price {Number(price, 4)}" : "");

    public static string Moment(DateTimeOffset time) => time.ToLocalTime().ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    public static string Duration(double seconds) => seconds switch
    {
        < 10 => $"{seconds:0.##} s",
        < 60 => $"{(int)seconds} s",
        < 3600 => $"{(int)seconds / 60} min {(int)seconds % 60} s",
        < 86400 => $"{(int)seconds / 3600} h {(int)seconds / 60 % 60} min",
        _ => Count((long)(seconds / 86400), "day"),
    };
}
