using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Tables;

internal enum SummaryWord
{
    None,

    /// <summary>The label holds a word for a sum or a mean, as "Total cost" does.</summary>
    Within,

    /// <summary>The label is such a word.</summary>
    Alone,

    /// <summary>The label is a word for a smallest, largest or middle value.</summary>
    Order,
}

/// <summary>What the words in a cell hint at. They only add to what the numbers and the layout show, which needs no language.</summary>
internal static partial class CellText
{
    private const string Summaries =
        "(?:grand |sub[- ]?|sous[- ])?tota(?:l|ls|le|li|les|ux|al|lt|is)|sum|sums|summa|suma|soma|somme|somma|(?:zwischen"
        + "|gesamt|teil|end)?summe|(?:ins)?gesamt|razem|ogółem|celkem|spolu|ukupno|skupaj|összesen|yhteensä|i alt|toplam"
        + "|jumlah|tổng|tổng cộng|итого?|всего|сумма|разом|усього|общо|σύνολο|(?:ال)?مجموع|الإجمالي|جمع|סה\"כ|कुल|รวม"
        + "|[合小総总總][計计]|[합소총]계|[Σ∑]|average|avg|mean|mittel(?:wert)?|durchschnitt|moyenne|promedio|média|gemiddelde?|średnia"
        + "|průměr|keskiarvo|ortalama|среднее|میانگین|平均[値值]?|평균|[Ø⌀]";

    private const string Unit =
        @"(?:[fpnµμumcdhkMGT]?(?:m|g|s|A|K|mol|N|Pa|J|Wh?|Wp|VAr?|V|Ah|[ΩΩ]|[Oo]hms?|F|H|Hz|S|T|[lL]|t|Nm|bar|eV|rad|cal|B"
        + @"|\p{Sc})|°[CF]?|deg[CF]?|%|‰|min|hr?s?|d|a|yr|sec|days?|hours?|years?|rpm|psi|ksi|lbf?s?|in|ft|mi|gal|M{0,2}(?:Btu"
        + @"|BTU)|MVAR?|MVar|Mvar|dB|pp[mb]|p\.?u\.?|pcs|USD|EUR|GBP|ct|CO2e?|1)(?:\^?-?[0-9]|[²³]|⁻[¹²³])?";

    public static SummaryWord SummaryIn(string? label) => label is null or { Length: > 200 } ? SummaryWord.None
        : SummaryAlone().IsMatch(label) ? SummaryWord.Alone
        : SummaryWithin().IsMatch(label) ? SummaryWord.Within
        : OrderAlone().IsMatch(label) ? SummaryWord.Order
        : SummaryWord.None;

    public static bool IsMissingValue(string cell) => Missing().IsMatch(cell);

    /// <summary>Whether it is in brackets, or built of the usual signs for units, as <c>$/MWh</c> is.</summary>
    public static bool IsUnit(string cell) => cell is ['[' or '(', .., ']' or ')'] || (cell.Length <= 30 && Units().IsMatch(cell));

    /// <summary>Whether a unit or a currency stands in it, alone or beside a slash as in <c>руб./шт</c>.</summary>
    public static bool HasUnit(string cell) => cell.Split('/').Any(part => part.Length > 0
        && (IsUnit(part) || CellNumber.SignOf($"1 {part}") is not null || part.TrimEnd('s').ToUpperInvariant() is "EURO" or "DOLLAR"));

    /// <summary>Whether it is a unit such as <c>1000 €</c> or <c>$000</c>, which could also be read as an amount.</summary>
    public static bool IsThousands(string cell) => Thousands().IsMatch(cell) && CellNumber.IsNumber(cell);

    /// <summary>Whether it is a date or a time of day, written in digits.</summary>
    public static bool IsDate(string cell) => Date().IsMatch(cell);

    /// <summary>Whether it is built like a remark: "Source: …", or after a sign such as *.</summary>
    public static bool IsRemark(string cell) => Remark().IsMatch(cell);

    [GeneratedRegex(@"^(?:" + Summaries + @")[\s:.*]*$", RegexOptions.IgnoreCase)]
    private static partial Regex SummaryAlone();

    [GeneratedRegex(@"(?<!\p{L})(?:" + Summaries + @")(?!\p{L})|^gesamt|[合小総总總][計计]", RegexOptions.IgnoreCase)]
    private static partial Regex SummaryWithin();

    [GeneratedRegex(@"^(?:m[ií]n(?:imum|imo)?|m[aá]x(?:imum|imo)?|m[eé]dian[ae]?)[\s:.]*$", RegexOptions.IgnoreCase)]
    private static partial Regex OrderAlone();

    [GeneratedRegex(
        @"^(?:#.*[!?]|#N.{1,2}|n[./ ]*[adv]\.?|k\. ?a\.?|nan|null|none|nil|tbd|[+-]?inf|missing|unknown|\?+)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex("^(?:" + Unit + @")(?:[ /·*.()-]+(?:" + Unit + @"))*\)?$")]
    private static partial Regex Units();

    [GeneratedRegex(@"^(?=.*[^\d ,.])\D*(?:1[ ,.']?)?000(?:[ ,.']?000)?\D*$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^(?:[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}|[0-9]{1,2}:[0-9]{2})")]
    private static partial Regex Date();

    [GeneratedRegex(@"^(?:[*†‡¹²³©※]|[0-9a-z]\)\s|\([0-9a-z]\)\s|\D{2,}:(?:\s\S|$)|\D+：)")]
    private static partial Regex Remark();
}
