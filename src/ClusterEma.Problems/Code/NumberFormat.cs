using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Code;

/// <summary>How a placeholder writes a value: the part of Python's format language that input files need, and Fortran's D.</summary>
internal sealed partial record NumberFormat(char? Align, string Sign, bool PadsWithZeros, int Width, int? Precision, char? Type)
{
    private const int UsualPrecision = 6;

    public static NumberFormat Plain { get; } = new(null, "", false, 0, null, null);

    /// <summary>Null where the text is no format.</summary>
    public static NumberFormat? Parse(string text) => Form().Match(text) is { Success: true, Groups: var parts }
        ? new(
            parts["align"].Success ? parts["align"].Value[0] : null,
            parts["sign"].Value,
            parts["zero"].Success,
            parts["width"].Success ? int.Parse(parts["width"].ValueSpan, CultureInfo.InvariantCulture) : 0,
            parts["precision"].Success ? int.Parse(parts["precision"].ValueSpan, CultureInfo.InvariantCulture) : null,
            parts["type"].Success ? parts["type"].Value[0] : null)
        : null;

    public string Write(string label) => Align == '>' ? label.PadLeft(Width) : label.PadRight(Width);

    /// <summary>Without a type, a number that is not always whole keeps its point: Fortran reads 5 in an F10.4 field as 0.0005.</summary>
    public string Write(double number, bool isAlwaysWhole)
    {
        var size = Math.Abs(number);
        var digits = (Type, Precision) switch
        {
            ('d', _) => Fixed(size, 0),
            ('f' or 'F', _) => Fixed(size, Precision ?? UsualPrecision),
            ('e' or 'E' or 'D', _) => Scientific(size, Precision ?? UsualPrecision).Replace('e', Type.Value),
            ('G', _) => General(size).ToUpperInvariant(),
            ('g', _) or (_, not null) => General(size),
            _ when isAlwaysWhole => Fixed(size, 0),
            _ => size.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e') is var text && text.Contains('.') ? text
                : text.Insert(text.Contains('e') ? text.IndexOf('e') : text.Length, ".0"),
        };
        var sign = number < 0 ? "-" : Sign;
        return Align == '<' ? (sign + digits).PadRight(Width)
            : PadsWithZeros ? sign + digits.PadLeft(Math.Max(0, Width - sign.Length), '0')
            : (sign + digits).PadLeft(Width);
    }

    private static string Fixed(double size, int decimals) => size.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    // .NET writes three digits of an exponent, where C and Fortran write two.
    private static string Scientific(double size, int decimals) =>
        size.ToString($"e{decimals}", CultureInfo.InvariantCulture) is var text && text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text;

    [GeneratedRegex(@"^(?<align>[<>])?(?<sign>[+ ])?(?<zero>0)?(?<width>[1-9][0-9]{0,2})?"
        + @"(?:(?<type>[ds])|(?:\.(?<precision>[0-9]{1,2}))?(?<type>[fFeEDgG])?)\z")]
    private static partial Regex Form();

    private string General(double size)
    {
        var significant = Math.Max(1, Precision ?? UsualPrecision);
        var parts = Scientific(size, significant - 1).Split('e');
        var exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return exponent >= -4 && exponent < significant
            ? Trimmed(Fixed(size, significant - 1 - exponent))
            : $"{Trimmed(parts[0])}e{parts[1]}";

        static string Trimmed(string digits) => digits.Contains('.') ? digits.TrimEnd('0').TrimEnd('.') : digits;
    }
}
