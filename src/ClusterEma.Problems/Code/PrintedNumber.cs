using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Code;

/// <summary>
/// Reads a number in what a program has printed. NaN stands for its ways of saying that there is no value. Whatever could be read in two
/// ways is refused, since a failed evaluation is seen and a misread number is not.
/// </summary>
internal static partial class PrintedNumber
{
    // Fortran drops the letter from an exponent of three digits, and old compilers print a space for its plus.
    private const string Number = @"(?<digits>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
        + @"(?:[eEdDqQ](?<exponent>[-+]?[0-9]+)|(?<=\.[0-9]*)(?:[ED] (?<exponent>[0-9]{2})|(?<exponent>[-+][1-9][0-9]{2}))(?![0-9.]))?";

    private const string NoValue =
        @"(?:[-+]?(?:1\.#[a-z]+[0-9]*|(?:[qs]?nanq?(?:\(\w*\))?|inf|infinity|n/?a|null|none|undefined)\b|∞)|[-+]?\*+)";

    /// <summary>The whole text as one number, or null.</summary>
    public static double? Alone(string text, char mark) =>
        Whole().Match(WithPoint(text.Trim(), mark)) is { Success: true } match ? Value(match) : null;

    /// <summary>The first number of a text that follows a label: on the label's line, or else at the start of the next one.</summary>
    /// <param name="text">All that follows the label.</param>
    /// <param name="isAnnounced">Whether the label ended with = or a colon.</param>
    /// <param name="mark">The decimal mark.</param>
    /// <param name="unit">What must follow the number, if anything.</param>
    public static double First(ReadOnlySpan<char> text, bool isAnnounced, char mark, string? unit)
    {
        var isLabelsLine = true;
        foreach (var raw in text.EnumerateLines())
        {
            var (line, hasWords) = (WithPoint(raw.ToString(), mark), false);
            for (var at = 0; at < line.Length;)
            {
                var token = Token().Match(line, at);
                at += token.Length;
                bool Is(string kind) => token.Groups[kind].Success;
                if (Is("digits") || Is("none"))
                {
                    var doubt = Is("none") ? null : Doubt(token.Value, line[at..], unit);
                    return doubt is null ? Value(token) : throw Refusal(raw, doubt);
                }

                // After = or a colon, words stand in the number's place, unless they lead to another such sign.
                var isText = Is("word") || Is("unit");
                if (!token.Success || (isText && (!isLabelsLine || (isAnnounced && !LeadsToSign().IsMatch(line, token.Index)))))
                {
                    throw Refusal(raw, $"something else stands before the number{DecimalHint(line[at..])}");
                }

                (isAnnounced, hasWords) = (isAnnounced || Is("sign"), Is("word") || (hasWords && !Is("sign")));
            }

            isLabelsLine = hasWords ? throw Refusal(raw, "there is no number") : false;
        }

        throw new InputException("no number follows.");
    }

    /// <summary>Advice for a text that may be a number with the other decimal mark.</summary>
    public static string DecimalHint(string text) =>
        CommaAndDigit().IsMatch(text) ? ". Set decimal = \",\" for a program that prints decimal commas, and only for such a one" : "";

    private static InputException Refusal(ReadOnlySpan<char> line, string reason) =>
        new($"in {Sheet.Quote(line.Trim().ToString())}, {reason}.");

    private static double Value(Match match) => match.Groups["none"].Success ? double.NaN : double.Parse(
        $"{match.Groups["digits"].Value}e{(match.Groups["exponent"].Success ? match.Groups["exponent"].Value : "0")}",
        CultureInfo.InvariantCulture);

    private static string WithPoint(string text, char mark)
    {
        text = text.Replace('\u2212', '-');
        return mark == '.' ? text : Marks().Replace(text, match => match.Value == "," ? "." : ",");
    }

    private static string? Doubt(string number, string rest, string? unit)
    {
        if (unit is not null)
        {
            var after = rest.TrimStart();
            return after.StartsWith(unit, StringComparison.Ordinal) && !char.IsLetterOrDigit(after.ElementAtOrDefault(unit.Length))
                ? null
                : $"{number} is not followed by the unit '{unit}'";
        }

        // A comma after a fraction separates a list, unless the two may be one number, as 1.234,5 is.
        var isList = number.Contains('.') && !GroupedByPoints().IsMatch(number + rest);
        return CommaAndDigit().Match(rest) is { Success: true, Index: 0 } && !isList
                ? $"the number may go on after {number}{DecimalHint(rest)}"
            : Continuation().IsMatch(rest) || GroupedBySpaces().IsMatch(number + rest) ? $"the number may go on after {number}"
            : rest.TrimStart().StartsWith('=') || Numbering().IsMatch(number + rest)
                ? $"{number} is part of a label. Extend 'after' up to the value"
            : Prefix().Match(rest) is { Success: true, Value: var letter }
                ? $"'{letter}' may scale the number. If it is always this unit, add unit = \"{letter}\""
            : null;
    }

    [GeneratedRegex($@"^(?:(?<none>(?i:{NoValue}))|{Number})\z")]
    private static partial Regex Whole();

    [GeneratedRegex($@"\G(?:\s+|\.{{2,}}|(?<sign>=>|-+>|[=:])|(?:-{{2,}}|_{{2,}})(?![0-9.])"
        + $@"|(?<none>(?i:{NoValue}|(?:not|no|failed|error|overflow|diverged)\b))|{Number}"
        + @"|(?<unit>[(\[][^()\[\]]*[)\]](?=\s*[=:])"
        + @"|[(\[](?![-+]?\.?[0-9][-+0-9.,eEdD ]*[)\]]|[-+]?(?i:nan|inf))[^()\[\]]*[\p{L}%][^()\[\]]*[)\]])"
        + @"|(?<word>[\p{L}_°%](?:[\w°%²³]|[-/^*.]+(?=\w)|\.(?!\.))*)"
        + @"|(?<!\s),(?!\s*,)|,(?![0-9]|\s*,)|;(?!\s*;)|[|""'(\[)\]>$])")]
    private static partial Regex Token();

    [GeneratedRegex(@"\G(?:[(\[][^()\[\]]*[)\]]\s*(?:[=:]|[-+]?\.?[0-9])|[^\s=:,;]+\s*(?:[(\[][^()\[\]]*[)\]]\s*)?[=:])")]
    private static partial Regex LeadsToSign();

    [GeneratedRegex(@"[.,](?=[0-9])|(?<=[0-9]),(?=[eE][-+0-9])")]
    private static partial Regex Marks();

    [GeneratedRegex(",[0-9]")]
    private static partial Regex CommaAndDigit();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3},[0-9]+(?![0-9.])")]
    private static partial Regex GroupedByPoints();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2} [0-9]{3}(?![0-9])")]
    private static partial Regex GroupedBySpaces();

    [GeneratedRegex(@"^[0-9]+:(?![0-9])")]
    private static partial Regex Numbering();

    // Groups of digits, dates, times, fractions, powers, complex numbers, a sign behind the number, and half an exponent.
    [GeneratedRegex(@"^(?:[.'’_:\u00A0\u202F\u2009xX][0-9]|[-+](?![0-9]*\.[0-9]|/)|\s*[/^]\s*[0-9]|\*|\s*[x×*·]\s*10|[eEdD](?!\p{L})"
        + @"|\s+[eEdD][-+][0-9]|[ij]\b|\s*[-+]\s*[0-9.]+(?:[eE][-+]?[0-9]+)?[ij]\b|[fpnumkKMGRT][0-9])")]
    private static partial Regex Continuation();

    [GeneratedRegex(@"^(?:[fpnuµμmkKMGT]|(?i:meg))\b")]
    private static partial Regex Prefix();
}
