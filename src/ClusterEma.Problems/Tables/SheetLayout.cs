using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tables;

/// <summary>A row of the file that is neither header nor data, and why.</summary>
internal sealed record LeftOutRow(Row Row, string Reason, bool NeedsWarning = false);

/// <summary>Which row of a sheet is its header, if any, which rows hold its data, and which are left out.</summary>
internal sealed class SheetLayout
{
    private const string Summary = "a sum or mean of other rows";
    private const int MostRowsOfUnits = 3;

    private readonly Sheet _sheet;
    private readonly TableOptions _options;
    private readonly List<LeftOutRow> _leftOut = [];

    public SheetLayout(Sheet sheet, TableOptions options)
    {
        (_sheet, _options, Rows) = (sheet, options, sheet.Rows);
        if (options.Range is { } range)
        {
            LeaveOut(row => !range.Holds(row), "outside 'range'");
            Rows = [.. Rows.Select(range.Cut).Where(row => row.Reach > 0)];
        }

        LeaveOut(row => options.Skip.Contains(row.Number), "named in 'skip'");
        Header = Rows.Count == 0 ? throw sheet.Error(sheet.Rows.Count == 0 ? "The file is empty." : "'range' and 'skip' leave no row.")
            : options.HeaderRow is not { } stated ? HeaderFinder.Find(sheet, Rows, options.Rules)
            : stated == 0 ? null
            : Rows.Find(row => row.Number == stated) ?? throw sheet.Error($"Row {stated} is blank or left out, so it is not the header.");
        var first = Header?.Number ?? Rows.Find(row => row.Filled > 1 || row.HasNumber)?.Number ?? int.MaxValue;
        Above = Rows.FindAll(row => row.Number < first);
        LeaveOut(row => row.Number < first, Header is null ? "a title" : "above the header");
        Rows = Rows.FindAll(row => row != Header);
        LeaveOut(row => row.IsComment, "a comment");
        if (options.Rules != FileRules.First)
        {
            LeaveOutUnitsAndNotes();
        }

        if (Header is { Cells.Length: 1 } && sheet.Separator == "," && Rows.Exists(row => row.Cells.Length > 1)
            && Rows.TrueForAll(HeaderFinder.IsOneNumber))
        {
            (Rows, IsJoined) = (Rows.ConvertAll(row => row with { Cells = [string.Join(',', row.Cells)] }), true);
        }

        Marks = new DecimalMarks(Rows, sheet.Separator, options);
        if (options.Rules != FileRules.First && options.LooksForSummaries)
        {
            LeaveOutSummaries();
        }

        CheckWidth();
    }

    public Row? Header { get; }

    public List<Row> Rows { get; private set; }

    /// <summary>The rows above the header.</summary>
    public IReadOnlyList<Row> Above { get; }

    public DecimalMarks Marks { get; }

    public IEnumerable<LeftOutRow> LeftOut => _leftOut.OrderBy(entry => entry.Row.Number);

    /// <summary>Rows that are read as data, although some of their numbers are sums.</summary>
    public IReadOnlyList<Row> Coincidences { get; private set; } = [];

    /// <summary>Rows below a blank row that are read as data, although nothing shows that the table goes on.</summary>
    public IReadOnlyList<Row> BlockStarts { get; private set; } = [];

    /// <summary>Whether the commas were taken for decimal marks, because the header names one column only.</summary>
    public bool IsJoined { get; }

    private void LeaveOut(Predicate<Row> which, string reason, bool needsWarning = false)
    {
        _leftOut.AddRange(Rows.FindAll(which).Select(row => new LeftOutRow(row, reason, needsWarning)));
        Rows = Rows.FindAll(row => !which(row));
    }

    private bool IsKept(Row row) => _options.Keep.Contains(row.Number);

    private void LeaveOutUnitsAndNotes()
    {
        for (var i = 0; i < MostRowsOfUnits && Header is not null && Rows is [var top, _, ..] && !IsKept(top); i++)
        {
            var below = Rows[1..];
            if (TextRows.NumbersColumns(top, below))
            {
                LeaveOut(row => row == top, "the columns' numbers");
            }
            else if (TextRows.IsUnits(top, below))
            {
                LeaveOut(row => row == top, "units");
            }
            else if (TextRows.IsWordsOnly(top, below))
            {
                LeaveOut(row => row == top, "taken for units", needsWarning: true);
            }
            else
            {
                break;
            }
        }

        var notes = TextRows.NotesBelow(Rows).Where(row => !IsKept(row)).ToHashSet();
        LeaveOut(row => notes.Contains(row) && row.HasNumber, "taken for a note", needsWarning: true);
        LeaveOut(notes.Contains, "a note below the data");
    }

    private void LeaveOutSummaries()
    {
        var blocks = new TableBlocks(_sheet, Header, Marks, _options);
        blocks.CheckAbove(Above);
        var summaries = new SummaryRows(_sheet, Rows, Marks, _options);
        _leftOut.AddRange(summaries.Found.Select(row => new LeftOutRow(row, Summary, NeedsWarning: true)));
        (Rows, Coincidences) = (Rows.FindAll(row => !summaries.Found.Contains(row)), summaries.Coincidences);
        blocks.Check(Rows, summaries);
        BlockStarts = blocks.Joined;
    }

    private void CheckWidth()
    {
        if (Header is { Reach: var reach } && Rows.Find(row => row.Cells.Length > Header.Cells.Length && row.Reach > reach) is { } wide)
        {
            throw _sheet.Error(wide, wide.Reach - 1, $"This row has more cells than the header in row {Header.Number}. "
                + "Name the column, or put quotes around a cell that holds the separator.");
        }
    }
}
