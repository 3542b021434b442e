namespace ClusterEma.Problems.Tables;

/// <summary>Tells a table's data from what stands around it: a row of units, notes, and another table in the same file.</summary>
internal sealed class TableBlocks(Sheet sheet, Row? header, DecimalMarks marks, TableOptions options)
{
    // How many times larger than all above it a number may be, and still look like more of the same.
    private const double MostGrowth = 10;

    public static bool IsUnitsRow(Row row, List<Row> below)
    {
        var numeric = RowLooks.NumericColumns(below);
        string[] cells = [.. numeric.Select(column => row[column]).Where(cell => cell is not ("" or "-" or "–" or "—" or "1"))];
        var lacksLabel = row.First > below[0].First && !numeric.Contains(below[0].First);
        return cells.Length > 0 && !cells.Any(cell => CellNumber.IsNumber(cell) || CellText.IsMissingValue(cell))
            && (lacksLabel || (2 * cells.Count(CellText.IsUnit) >= cells.Length && !RowLooks.InSeries(row, below[0])));
    }

    /// <summary>The rows without numbers at the end, from the first that is set apart or worded like a remark.</summary>
    public static IEnumerable<Row> NotesBelow(List<Row> rows)
    {
        var last = rows.FindLastIndex(row => row.HasNumber);
        for (var i = last + 1; last >= 0 && i < rows.Count; i++)
        {
            var (row, text) = (rows[i], rows[i][rows[i].First]);
            var isApart = row.Number > rows[i - 1].Number + 1 && (i < 2 || rows[i - 1].Number == rows[i - 2].Number + 1);
            var isWorded = CellText.IsRemark(text) || (row.Filled == 1 && text.Count(char.IsWhiteSpace) > 2 + MostSpaces());
            if ((isApart || isWorded) && !RowLooks.InSeries(row, rows[last]) && !row.Cells.Any(CellText.IsMissingValue))
            {
                return rows[i..];
            }
        }

        return [];

        int MostSpaces() => rows.Take(Math.Min(last + 1, Sheet.Sample)).Max(row => row[row.First].Count(char.IsWhiteSpace));
    }

    /// <summary>Refuses a header below another table that has one of its headings, since a formula could mean either.</summary>
    public void CheckAbove(IReadOnlyList<Row> above)
    {
        var headings = header?.Cells.Skip(header.First + 1).Where(cell => cell.Length > 0).ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var (row, next) in above.Zip(above.Skip(1)))
        {
            if (options.HeaderRow is null && row.Filled > 1 && !row.HasNumber && next.HasNumber && headings?.Overlaps(row.Cells) == true)
            {
                throw sheet.Error(header!, header!.First, $"This row and row {row.Number} may each begin a table. "
                    + $"In [data], add header = {header.Number} for this one, or the other's cells as range = \"A{row.Number}:…\".");
            }
        }
    }

    /// <summary>Refuses rows that may not belong to the table: a block below a blank row or a total, and a remark with a number.</summary>
    public void Check(List<Row> rows, SummaryRows summaries)
    {
        var numeric = RowLooks.NumericColumns(rows);
        var written = sheet.Rows.Select(row => row.Number).Except(summaries.Found.Select(row => row.Number)).ToHashSet();
        int[] starts = [.. Enumerable.Range(1, Math.Max(0, rows.Count - 1)).Where(i =>
            Enumerable.Range(rows[i - 1].Number + 1, rows[i].Number - rows[i - 1].Number - 1).Any(number => !written.Contains(number)))];

        // Where most rows stand apart, the blank rows mean nothing.
        var isSpaced = starts.Length > 1 && 2 * starts.Length >= rows.Count - 1 && summaries.Found.Count == 0;
        var (largest, measured) = (new double[numeric.Length], 0);
        foreach (var (start, end) in starts.Zip(starts.Skip(1).Append(rows.Count)))
        {
            for (; measured < start; measured++)
            {
                for (var i = 0; i < numeric.Length; i++)
                {
                    largest[i] = Math.Max(largest[i], Math.Abs(marks.Read(rows[measured], numeric[i]) ?? 0));
                }
            }

            var (above, block) = (rows[Math.Max(0, start - Sheet.Sample)..start], rows[start..end]);
            var isSure = options.Keep.Contains(block[0].Number) || (summaries.HasOwnSubtotal(block[^1]) && block[0].HasNumber);
            if (!isSure && numeric.Length > 0 && !GoesOn(above, block, numeric, largest, isSpaced))
            {
                var range = new CellRange(0, header?.Number ?? rows[0].Number, above.Max(row => row.Reach) - 1, above[^1].Number);
                throw sheet.Error(block[0], block[0].First, "This row is set apart from those above, and may begin another table. "
                    + $"In [data], add range = \"{range}\" to end the table there, or keep = [{block[0].Number}] if it goes on.");
            }
        }

        if (rows is [.. var others, _, var last] && CellText.IsRemark(last[last.First]) && !options.Keep.Contains(last.Number)
            && !others.Append(rows[^2]).Any(row => CellText.IsRemark(row[row.First])))
        {
            throw SummaryRows.Doubt(sheet, last, "may be a note");
        }
    }

    private bool GoesOn(List<Row> above, List<Row> block, int[] numeric, double[] largest, bool isSpaced)
    {
        var (first, before) = (block[0], above[^1]);
        if (RowLooks.InSeries(first, before))
        {
            return true;
        }

        var fillsAlike = above.Exists(row => numeric.All(column => CellNumber.IsNumber(row[column]) == CellNumber.IsNumber(first[column])))
            && (RowLooks.LabelOf(first) is null) == (RowLooks.LabelOf(before) is null);
        if (!fillsAlike || RowLooks.BreaksSeries(first, above))
        {
            return false;
        }

        // One row above gives no scale to go by.
        var isInScale = above.Count == 1
            || numeric.Index().Any(entry => Math.Abs(marks.Read(first, entry.Item) ?? 0) <= MostGrowth * largest[entry.Index]);
        return isSpaced || (RowLooks.LabelOf(first) is not { } label
            ? isInScale
            : above.Exists(row => RowLooks.LabelOf(row) == label) || (isInScale && numeric.Length > 1 && block.Count > 1));
    }
}
