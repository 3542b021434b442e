using System.Globalization;
using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Tables;

/// <summary>What a row looks like beside others, whatever its language: where it has numbers, and how its labels are built.</summary>
internal static partial class RowLooks
{
    private const string Serial = "\u0001";

    /// <summary>The columns that hold mostly numbers.</summary>
    public static int[] NumericColumns(IReadOnlyList<Row> rows)
    {
        var sample = rows.Take(Sheet.Sample).Where(row => row.HasNumber).ToList();
        var votes = new int[sample.Select(row => row.Reach).DefaultIfEmpty().Max()];
        foreach (var (column, cell) in sample.SelectMany(row => row.Cells.Index()).Where(entry => entry.Item.Length > 0))
        {
            votes[column] += CellNumber.IsNumber(cell) ? 2 : -1;
        }

        return [.. Enumerable.Range(0, votes.Length).Where(column => votes[column] > 0)];
    }

    /// <summary>The row's first text, where that stands left of a number or alone.</summary>
    public static string? LabelOf(Row row) => Array.FindIndex(row.Cells, IsText) is >= 0 and var column
        && (!row.HasNumber || row.Cells.Skip(column).Any(CellNumber.IsNumber)) ? row[column] : null;

    /// <summary>Whether the labels belong to one series, as A and B do, or Unit 9 and Unit 10, or two dates.</summary>
    public static bool InSeries(Row one, Row other) => SeriesOf(one) is { } series && series == SeriesOf(other);

    /// <summary>
    /// Whether the labels of <paramref name="others"/> are a series to which that of <paramref name="row"/> does not belong.
    /// </summary>
    public static bool BreaksSeries(Row row, IEnumerable<Row> others) =>
        others.Take(Sheet.Sample).ToList() is [var first, _, ..] all && all.TrueForAll(other => InSeries(first, other))
        && !InSeries(first, row);

    public static bool IsText(string cell) => cell.Length > 0 && !CellNumber.IsNumber(cell);

    /// <summary>Whether the row's label is the next of a series: C after B, Unit 10 after Unit 9, or B1 after A4.</summary>
    public static bool IsNext(Row row, Row before) => InSeries(row, before)
        && Counters(row).Zip(Counters(before)).Any(pair => pair.First.Value == pair.Second.Value + 1) && KeepsLetters(row, before);

    /// <summary>Whether the row's label is a new one of the series <paramref name="above"/> it, which may leave out numbers.</summary>
    public static bool Extends(Row row, IReadOnlyList<Row> above) => InSeries(row, above[^1]) && KeepsLetters(row, above[^1])
        && (LabelsOf(row).SequenceEqual(LabelsOf(above[^1])) || !above.Any(other => LabelsOf(other).SequenceEqual(LabelsOf(row))));

    // A letter stays or moves on by one, so G2 and L1 are not of one count.
    private static bool KeepsLetters(Row row, Row before) =>
        Counters(row).Zip(Counters(before)).All(pair => !pair.First.IsLetter || pair.First.Value - pair.Second.Value is 0 or 1);

    // The lone letters and the numbers in a series' label.
    private static IEnumerable<(bool IsLetter, double Value)> Counters(Row row)
    {
        var label = LabelsOf(row)[^1];
        return Lettered().Matches(label).Select(letter => (true, (double)letter.Value[0]))
            .Concat(Numbered().Matches(label).Select(digits => (false, double.Parse(digits.ValueSpan, CultureInfo.InvariantCulture))));
    }

    // The texts before the first number that follows one.
    private static List<string> LabelsOf(Row row) =>
        [.. row.Cells.SkipWhile(cell => !IsText(cell)).TakeWhile(cell => !CellNumber.IsNumber(cell)).Where(IsText)];

    // The last of the labels, with a mark in place of each number and each lone letter.
    private static string? SeriesOf(Row row)
    {
        var series = LabelsOf(row).ConvertAll(label => Lettered().Replace(Numbered().Replace(label, $"{Serial}9"), $"{Serial}_"));
        return series.Count > 0 && series[^1].Contains(Serial, StringComparison.Ordinal) ? $"{series.Count} {series[^1]}" : null;
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Numbered();

    // Σ and Ø stand for a sum and a mean.
    [GeneratedRegex(@"(?<!\p{L})[\p{Lu}\p{Ll}-[ΣØø]](?![\p{L}.'])")]
    private static partial Regex Lettered();
}
