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

    // The texts before the first number that follows one, with a mark in place of each number and each lone letter.
    private static string? SeriesOf(Row row)
    {
        var labels = row.Cells.SkipWhile(cell => !IsText(cell)).TakeWhile(cell => !CellNumber.IsNumber(cell)).Where(IsText).ToList();
        var series = labels.ConvertAll(label => Lettered().Replace(Numbered().Replace(label, $"{Serial}9"), $"{Serial}_"));
        return series.Count > 0 && series[^1].Contains(Serial, StringComparison.Ordinal) ? $"{series.Count} {series[^1]}" : null;
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Numbered();

    // Σ and Ø stand for a sum and a mean.
    [GeneratedRegex(@"(?<!\p{L})[\p{Lu}\p{Ll}-[ΣØø]](?![\p{L}.'])")]
    private static partial Regex Lettered();
}
