using System.Globalization;

namespace ClusterEma.Problems.Tables;

/// <summary>Tells a table's data from the rows that explain it: units below the header, and notes below the data.</summary>
internal static class TextRows
{
    /// <summary>Whether the signs in the row show it to hold units, or it lacks the label that the data has.</summary>
    public static bool IsUnits(Row row, List<Row> below)
    {
        var numeric = RowLooks.NumericColumns(below);
        var cells = CellsAbove(numeric, row);
        var lacksLabel = row.First > below[0].First && !numeric.Contains(below[0].First);

        // "1000 €" is a unit where something else says that the row is not data.
        var others = Array.FindAll(cells, cell => !CellText.IsThousands(cell));
        return (others.Length > 0 || (lacksLabel && cells.Length > 0 && !below.Take(Sheet.Sample).Any(HasSign)))
            && !others.Any(IsValue)
            && (lacksLabel || (2 * others.Count(CellText.IsUnit) >= others.Length && !RowLooks.InSeries(row, below[0])));

        static bool HasSign(Row row) => Array.Exists(row.Cells, cell => CellNumber.SignOf(cell) is not null);
    }

    /// <summary>
    /// Whether the row has different words above several columns of numbers, as units in any language have. A row of data may have
    /// words for its missing values, so in a table of named rows something must hint at units.
    /// </summary>
    public static bool IsWordsOnly(Row row, List<Row> below)
    {
        var numeric = RowLooks.NumericColumns(below);
        var cells = CellsAbove(numeric, row);
        return cells.Distinct().Count() > 1 && !row.HasNumber && !cells.Any(cell => IsValue(cell) || char.IsAsciiDigit(cell[0]))
            && !RowLooks.InSeries(row, below[0])
            && (numeric.Contains(below[0].First) || cells.Any(CellText.HasUnit) || (below.Count > 1 && IsUnits(below[0], below[1..])));
    }

    /// <summary>Whether the row numbers the columns from 1, as official statistics do, even the column of names.</summary>
    public static bool NumbersColumns(Row row, List<Row> below) =>
        row.Reach > 2 && (row[0].StartsWith('(') || below.Take(Sheet.Sample).All(other => RowLooks.IsText(other[0])))
        && Enumerable.Range(0, row.Reach).All(i => row[i].Trim('(', ')') == (i + 1).ToString(CultureInfo.InvariantCulture));

    /// <summary>The rows without data at the end, from the first that is set apart or worded like a remark.</summary>
    public static IEnumerable<Row> NotesBelow(List<Row> rows)
    {
        // "Source: plant log, 2024" has a number only because its comma splits it.
        var remarks = rows.FindLastIndex(row => row.HasNumber && !CellText.IsRemark(row[row.First])) + 1;
        if (remarks > 0 && remarks < rows.Count && IsApart(remarks) && CellText.IsRemark(rows[remarks][rows[remarks].First])
            && !RowLooks.InSeries(rows[remarks], rows[remarks - 1]) && !rows.Take(remarks).Any(row => CellText.IsRemark(row[row.First]))
            && rows.Skip(remarks).All(row => row.Cells.Count(CellNumber.IsNumber) <= 1))
        {
            return rows[remarks..];
        }

        var last = rows.FindLastIndex(row => row.HasNumber);
        for (var i = last + 1; last >= 0 && i < rows.Count; i++)
        {
            var (row, text) = (rows[i], rows[i][rows[i].First]);

            // A row of data whose values are missing still has its separators.
            var isWorded = CellText.IsRemark(text)
                || (row.Filled == 1 && text.Count(char.IsWhiteSpace) > (row.Cells.Length < rows[last].Cells.Length ? 1 : 2) + MostSpaces());
            if ((IsApart(i) || isWorded) && !RowLooks.InSeries(row, rows[last]) && !row.Cells.Any(CellText.IsMissingValue))
            {
                return rows[i..];
            }
        }

        return [];

        bool IsApart(int i) => rows[i].Number > rows[i - 1].Number + 1 && (i < 2 || rows[i - 1].Number == rows[i - 2].Number + 1);

        int MostSpaces() => rows.Take(Math.Min(last + 1, Sheet.Sample)).Max(row => row[row.First].Count(char.IsWhiteSpace));
    }

    private static string[] CellsAbove(int[] numeric, Row row) =>
        [.. numeric.Select(column => row[column]).Where(cell => cell is not ("" or "-" or "–" or "—" or "1"))];

    // Accountants write a negative number as (10).
    private static bool IsValue(string cell) => CellNumber.IsNumber(cell is ['(', .. var inner, ')'] ? inner : cell)
        || CellText.IsMissingValue(cell);
}
