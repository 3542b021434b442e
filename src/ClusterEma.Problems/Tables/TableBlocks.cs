namespace ClusterEma.Problems.Tables;

/// <summary>Notices another table in the same file, above a table's header or below its data.</summary>
internal sealed class TableBlocks(Sheet sheet, Row? header, DecimalMarks marks, TableOptions options)
{
    // How many times larger than all above it a number may be, and still look like more of the same.
    private const double MostGrowth = 10;

    // Another table seldom fills so many columns in the same way and at the same scale.
    private const int ManyColumns = 3;

    /// <summary>The first rows of blocks that are read only because their numbers look like those above.</summary>
    public List<Row> Joined { get; } = [];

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
        var isSpaced = starts.Length > 1 && 2 * starts.Length >= rows.Count - 1 && summaries.Found.Count == 0
            && (starts[1] == 2 * starts[0] || RowLooks.LabelOf(rows[0]) is null);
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
        if (RowLooks.Extends(first, above))
        {
            return true;
        }

        var fillsAlike = above.Exists(row => numeric.All(column => CellNumber.IsNumber(row[column]) == CellNumber.IsNumber(first[column])))
            && (RowLooks.LabelOf(first) is null) == (RowLooks.LabelOf(before) is null);
        if (!fillsAlike || RowLooks.BreaksSeries(first, above))
        {
            return false;
        }

        if (isSpaced || first.Filled == 1)
        {
            return true;
        }

        // A first column of item numbers or times either goes on or starts again.
        var keys = above.Append(first).Select(row => marks.Read(row, before.First) ?? double.NaN).ToList();
        var steps = keys.Zip(keys.Skip(1), (one, next) => next - one).ToList();
        if (steps is [1] || (steps.Count > 1 && steps[..^1] is var known && known.TrueForAll(step => step > 0)
            && (steps[^1] > 0 ? steps[^1] <= 2 * known.Max() : keys[^1] == keys[0])))
        {
            return steps[^1] > 0;
        }

        // One row above gives no scale to go by.
        var inScale = numeric.Index().Count(entry =>
            above.Count == 1 || Math.Abs(marks.Read(first, entry.Item) ?? 0) <= MostGrowth * largest[entry.Index]);
        var isAlike = RowLooks.LabelOf(first) is null ? inScale > 0
            : inScale >= ManyColumns && block.Count > 1 && !TextsOf(first).SequenceEqual(TextsOf(above[0]));
        Joined.AddRange(isAlike ? [first] : []);
        return isAlike;

        static IEnumerable<string> TextsOf(Row row) => row.Cells.Where(RowLooks.IsText);
    }
}
