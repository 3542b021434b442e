using System.Globalization;

namespace ClusterEma.Problems.Tables;

/// <summary>Which row of a sheet is its header, if any, and which rows hold its data.</summary>
internal sealed record SheetLayout(Row? Header, List<Row> Rows)
{
    private static readonly string[] Totals = ["total", "totals", "grand total", "sum", "summe", "gesamt", "average", "mean"];

    /// <summary>Whether the commas were taken for decimal marks, because the header names one column only.</summary>
    public bool IsJoined { get; private init; }

    /// <summary><paramref name="headerRow"/> is the header's row number where the user states it, or 0 for none.</summary>
    public static SheetLayout Of(Sheet sheet, int? headerRow)
    {
        if (sheet.Rows.Count == 0)
        {
            throw sheet.Error("The file is empty.");
        }

        var header = headerRow switch
        {
            null => FindHeader(sheet),
            0 => null,
            _ => sheet.Rows.Find(row => row.Number == headerRow)
                ?? throw sheet.Error($"Row {headerRow} is blank, so it is not the header."),
        };
        var below = header is null
            ? sheet.Rows.SkipWhile(row => row.Filled == 1 && !row.HasNumber)
            : sheet.Rows.Where(row => row.Number > header.Number);
        var layout = new SheetLayout(header, [.. below.Where(row => !row.IsComment)]);
        if (header is { Cells.Length: 1 } && sheet.Separator == "," && layout.Rows.Exists(row => row.Cells.Length > 1))
        {
            layout = layout.Rows.TrueForAll(IsOneNumber)
                ? new(header, layout.Rows.ConvertAll(row => row with { Cells = [string.Join(',', row.Cells)] })) { IsJoined = true }
                : layout;
        }

        layout.Check(sheet);
        return layout;
    }

    /// <summary>Whether the cells after the first count up from 0 or 1, as the numbers of a matrix's columns do.</summary>
    public static bool Counts(Row row) =>
        row.Reach > 2 && int.TryParse(row[1], CultureInfo.InvariantCulture, out var first) && first is >= 0 and <= 2
        && Enumerable.Range(1, row.Reach - 1).All(i => row[i] == (first + i - 1).ToString(CultureInfo.InvariantCulture));

    private static bool IsOneNumber(Row row) => CellNumber.IsNumber(string.Join(',', row.Cells));

    // The widest row of text above the first full row of data. Narrower ones are titles and notes.
    private static Row? FindHeader(Sheet sheet)
    {
        var top = sheet.Rows.Take(Sheet.Sample).ToList();
        if (top.Find(row => row.Filled > 1) is { } first && Counts(first) && !CellNumber.IsNumber(first[0])
            && (first[0].Length == 0 || CellNumber.IsNumber(top[^1][0])))
        {
            return first;
        }

        var data = top.Where(row => row.HasNumber).MaxBy(row => row.Filled);
        var above = top.TakeWhile(row => row != data).Where(row => !row.HasNumber).ToList();
        var candidates = above.Exists(row => !row.IsComment) ? above.FindAll(row => !row.IsComment) : above;

        // Of equally wide rows, one that a blank row sets apart from the rest is a title.
        var widest = candidates.MaxBy(row => (row.Filled, data is not null && (row == candidates[^1] || IsFollowed(row))));
        return data is null || widest is not { Filled: 1 } ? widest
            : data.Filled == 1 || (sheet.Separator == "," && candidates[^1].Cells.Length == 1 && IsOneNumber(data)) ? candidates[^1]
            : widest.Cells[0].Length == 0 && widest.Reach == data.Reach ? widest
            : null;

        bool IsFollowed(Row row) => top.Exists(next => next.Number == row.Number + 1);
    }

    private void Check(Sheet sheet)
    {
        if (Header is { Reach: var reach } && Rows.Find(row => row.Cells.Length > Header.Cells.Length && row.Reach > reach) is { } wide)
        {
            throw sheet.Error(wide, wide.Reach - 1, $"This row has more cells than the header in row {Header.Number}. "
                + "Name the column, or put quotes around a cell that holds the separator.");
        }

        if (Rows is [_, .., var last] && Array.FindIndex(last.Cells, cell => cell.Length > 0) is var at
            && Totals.Contains(last[at].TrimEnd(':'), StringComparer.OrdinalIgnoreCase))
        {
            throw sheet.Error(last, at, $"{Sheet.Quote(last[at])} looks like a summary, not data. Delete the row, or rename it.");
        }
    }
}
