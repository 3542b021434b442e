namespace ClusterEma.Problems.Tables;

/// <summary>Notices a matrix whose last column sums or averages the others.</summary>
internal static class SummaryColumn
{
    public static bool Ends(Block matrix, string? heading, string? headingBefore)
    {
        if (matrix.Columns < 3 || (heading is not null && RowLooks.InSeries(new Row(0, [heading]), new Row(0, [headingBefore ?? ""]))))
        {
            return false;
        }

        var rows = matrix.Numbers.Chunk(matrix.Columns).Where(row => row[..^1].Count(number => number != 0) > 1).ToList();
        return CellText.SummaryIn(heading) == SummaryWord.Alone || (rows.Count > 1 && rows.Exists(row => row[0] != row[1])
            && (rows.TrueForAll(row => IsNear(row[..^1].Sum(), row[^1])) || rows.TrueForAll(row => IsNear(row[..^1].Average(), row[^1]))));
    }

    private static bool IsNear(double expected, double number) => Math.Abs(number - expected) <= RowGroup.MostMiss * Math.Abs(number);
}
