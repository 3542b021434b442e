namespace ClusterEma.Problems.Tables;

/// <summary>
/// Finds the rows that sum or average others. A row is left out where its numbers and its label both say so, and is refused where only
/// one of them does and nothing speaks for data.
/// </summary>
internal sealed class SummaryRows
{
    // From so many rows, a sum in one column of several is worth a warning, and one in all columns is not chance.
    private const int ManyRows = 3;

    // A match is evidence where tables of plain data show it less often than this.
    private const double Rare = 0.01;

    private readonly Sheet _sheet;
    private readonly DecimalMarks _marks;
    private readonly TableOptions _options;
    private readonly int[] _columns;
    private readonly HashSet<Row> _subtotalled = [];

    // The first column, where it names or numbers every row but one.
    private readonly int? _labelColumn;

    // The first column, where its numbers name the rows and are not data.
    private readonly int? _keyColumn;
    private readonly int _rowCount;
    private readonly bool _endsInTotalOfAll;

    public SummaryRows(Sheet sheet, List<Row> rows, DecimalMarks marks, TableOptions options)
    {
        (_sheet, _marks, _options, _rowCount) = (sheet, marks, options, rows.Count);
        var numeric = RowLooks.NumericColumns(rows);
        var first = rows.Select(row => row.First).DefaultIfEmpty().Min();
        _keyColumn = numeric is [var lead, var next, ..] && lead == first && NamesRows(rows, first, next > first + 1) ? first : null;
        _columns = [.. numeric.Where(column => column != _keyColumn)];
        _labelColumn = !_columns.Contains(first) && rows.Count > 2 && rows.Count(row => row.First > first) == 1 ? first : null;
        _endsInTotalOfAll = EndsInTotalOfAll(rows.FindAll(row => row.HasNumber));
        Search(rows, isUpwards: false);

        // A pivot table and many statistics put a total above its rows.
        Search([.. rows.Where(row => !Found.Contains(row)).Reverse()], isUpwards: true);
        foreach (var row in rows.Where(row => row.HasNumber && !Found.Contains(row) && !IsKept(row) && rows.Count > 1))
        {
            var (word, isLast) = (CellText.SummaryIn(RowLooks.LabelOf(row)), row == rows[^1]);
            if (word == SummaryWord.Alone || (word == SummaryWord.Within && isLast && !rows.SkipLast(1).Any(IsWorded))
                || (isLast && HasSummaryCell(row) && !rows.SkipLast(1).Any(HasSummaryCell)))
            {
                throw Doubt(sheet, row, "looks like a summary");
            }

            if (row.First > _labelColumn && (isLast || row == rows[0]))
            {
                throw Doubt(sheet, row, "is the only one without a label, and may be a summary");
            }
        }

        if (Found.Count == 0)
        {
            CheckGroups(rows, isUpwards: false);
            CheckGroups([.. Enumerable.Reverse(rows)], isUpwards: true);
        }
    }

    public HashSet<Row> Found { get; } = [];

    /// <summary>Rows that are read, although one of their numbers is the sum of many above it.</summary>
    public List<Row> Coincidences { get; } = [];

    public static InputException Doubt(Sheet sheet, Row row, string finding) => sheet.Error(
        row,
        row.First,
        $"{(RowLooks.LabelOf(row) is { } label ? $"The row {Sheet.Quote(label)}" : "This row")} {finding}. "
        + $"In [data], add skip = [{row.Number}] to leave it out, or keep = [{row.Number}] if it is data.");

    /// <summary>Whether the row belongs to a group that a summary of its own closes or opens.</summary>
    public bool HasOwnSubtotal(Row row) => _subtotalled.Contains(row);

    private static bool IsWorded(Row row) => CellText.SummaryIn(RowLooks.LabelOf(row)) is SummaryWord.Alone or SummaryWord.Within;

    // Outside the label, such a word may be a grade or a remark, so it never leaves a row out.
    private static bool HasSummaryCell(Row row) =>
        Array.Exists(row.Cells, cell => RowLooks.IsText(cell) && CellText.SummaryIn(cell) == SummaryWord.Alone);

    private static string Finding(RowMatch match, RowGroup group, bool isUpwards) =>
        $"holds the {(match.Sums > 0 ? "sum" : "mean")} of {group.Rows.Count} rows {(isUpwards ? "below" : "above")} it";

    private bool IsKept(Row row) => _options.Keep.Contains(row.Number);

    // Numbers that count up, perhaps to a last one such as 99, or rising codes that stand before the rows' names.
    private bool NamesRows(List<Row> rows, int column, bool isBeforeText)
    {
        var numbers = rows.Take(Sheet.Sample).Select(row => _marks.Read(row, column)).OfType<double>().ToList();
        var steps = numbers.Zip(numbers.Skip(1), (one, next) => next - one).ToList();
        return steps.Count > 0 && (steps.TrueForAll(step => step == 1) || (steps.Count > 2 && steps.TrueForAll(step => step > 0)
            && numbers.TrueForAll(double.IsInteger) && (isBeforeText || steps.SkipLast(1).All(step => step == 1))));
    }

    private Figure?[] FiguresOf(Row row) => Array.ConvertAll(_columns, column =>
        _marks.Read(row, column) is { } number ? new Figure(number, CellNumber.LastDigit(row[column], number) / 2) : (Figure?)null);

    private bool EndsInTotalOfAll(List<Row> rows)
    {
        var above = new RowGroup(_columns.Length);
        rows.SkipLast(1).ToList().ForEach(row => above.Add(row, FiguresOf(row)));
        return rows.Count > 1 && above.Match(FiguresOf(rows[^1]), isNamed: false, isRough: false) is { IsAll: true, Sums: > 0 };
    }

    private void Search(List<Row> rows, bool isUpwards)
    {
        var (all, group) = (new RowGroup(_columns.Length), new RowGroup(_columns.Length));
        var last = rows.FindLast(row => row.HasNumber);
        foreach (var row in rows)
        {
            var figures = FiguresOf(row);
            var isSummary = !IsKept(row) && Judge(row, figures, group, row == last, isUpwards);
            if (isSummary)
            {
                _subtotalled.UnionWith(group.Rows);
            }

            if (isSummary || (!IsKept(row) && all.Rows.Count > group.Rows.Count && Judge(row, figures, all, row == last, isUpwards)))
            {
                Found.Add(row);
                group = new RowGroup(_columns.Length);
                continue;
            }

            // A blank or skipped row begins a new group, and so does a heading within the table.
            var isApart = !row.HasNumber || (group.Rows is [.., var before] && Math.Abs(row.Number - before.Number) > 1);
            group = isApart ? new RowGroup(_columns.Length) : group;
            if (row.HasNumber)
            {
                group.Add(row, figures);
                all.Add(row, figures);
            }
        }
    }

    // One match may be chance. It is not where the whole table falls into groups that each end in their sum, or each in their mean.
    private void CheckGroups(List<Row> rows, bool isUpwards)
    {
        var (group, ends) = (new RowGroup(_columns.Length), new List<(Row Row, RowMatch Match, RowGroup Group)>());
        foreach (var row in rows.Where(row => row.HasNumber).TakeWhile(_ => group.Rows.Count <= Sheet.Sample))
        {
            var figures = FiguresOf(row);
            if (!IsKept(row) && group.Match(figures, isNamed: false, isRough: false) is { IsAll: true } match)
            {
                ends.Add((row, match, group));
                group = new RowGroup(_columns.Length);
            }
            else
            {
                group.Add(row, figures);
            }
        }

        if (group.Rows.Count == 0 && ends.Count > 1 && !ends.Exists(end => IsNext(end.Row, end.Group.Rows[^1], isUpwards))
            && (ends.TrueForAll(end => end.Match.Sums > 0)
                || ends.TrueForAll(end => end.Match.Sums == 0 && RowLooks.LabelOf(end.Row) is not null && !isUpwards)))
        {
            var (row, match, summed) = ends.MinBy(end => end.Row.Number);
            throw Doubt(_sheet, row, Finding(match, summed, isUpwards));
        }
    }

    // Whether the row's label, or else its number, is the next after that of the row which the search saw before it.
    private bool IsNext(Row row, Row before, bool isUpwards)
    {
        var (upper, lower) = isUpwards ? (row, before) : (before, row);
        return RowLooks.LabelOf(row) is not null ? RowLooks.IsNext(lower, upper)
            : _keyColumn is { } key && _marks.Read(lower, key) is { } number && number == _marks.Read(upper, key) + 1;
    }

    // True for a summary, false for data, and an exception in between.
    private bool Judge(Row row, Figure?[] figures, RowGroup group, bool isEnd, bool isUpwards)
    {
        if (group.Rows.Count == 0)
        {
            return false;
        }

        var word = CellText.SummaryIn(RowLooks.LabelOf(row));
        var isNamed = word is SummaryWord.Alone or SummaryWord.Within || row.First > _labelColumn;
        var match = group.Match(figures, isNamed, isRough: false);

        // Max is also a name, so such a word needs a second sign.
        if (word == SummaryWord.Order && !isUpwards && match.Within == match.Columns
            && (isEnd || Found.Count > 0 || RowLooks.BreaksSeries(row, group.Rows)))
        {
            throw Doubt(_sheet, row, "looks like a summary");
        }

        if (isNamed)
        {
            // A row that is called a total and equals the one above it may also be the second of two equal ones.
            return match.IsAny && (word == SummaryWord.Alone || group.Rows.Count > 1 || Found.Count > 0)
                && ((match.IsAll || word == SummaryWord.Alone) && !group.Rows.Take(Sheet.Sample).Any(other => RowLooks.InSeries(row, other))
                    ? true
                    : throw Doubt(_sheet, row, Finding(match, group, isUpwards)));
        }

        // Few digits hide much rounding, so such a match needs a label that stands out, or must be unlikely by chance.
        if (group.Match(figures, isNamed: false, isRough: true) is { IsAll: true } rough && !match.IsAll && rough.Sums * rough.Means == 0
            && (IsRare(rough, isEnd) || (isEnd && rough.Sums == 0 && RowLooks.BreaksSeries(row, group.Rows))))
        {
            match = rough;
        }

        if (match.IsAny && MayBeSummary(row, figures, match, group, isEnd, isUpwards))
        {
            throw Doubt(_sheet, row, Finding(match, group, isUpwards));
        }

        if (match.Sums > 0 && isEnd && !Coincidences.Contains(row)
            && (group.Rows.Count >= ManyRows || RowLooks.BreaksSeries(row, group.Rows)) && !group.IsContinuedEvenlyBy(figures))
        {
            Coincidences.Add(row);
        }

        return false;
    }

    // Any of a table's rows could match by chance, but only one is its last.
    private bool IsRare(RowMatch match, bool isEnd) => match.Chance * (isEnd ? 1 : _rowCount) < Rare;

    // For a row whose numbers match, and whose label is no known word for a summary.
    private bool MayBeSummary(Row row, Figure?[] figures, RowMatch match, RowGroup group, bool isEnd, bool isUpwards)
    {
        if (HasSummaryCell(row) && !group.Rows.Take(Sheet.Sample).Any(HasSummaryCell))
        {
            return true;
        }

        // A word where every other row has its item number.
        if (match.Sums > 0 && _keyColumn is { } key && RowLooks.IsText(row[key])
            && !group.Rows.Take(Sheet.Sample).Any(other => RowLooks.IsText(other[key])))
        {
            return true;
        }

        var isNext = IsNext(row, group.Rows[^1], isUpwards);
        if (isNext || RowLooks.InSeries(row, group.Rows[^1]))
        {
            // A series speaks for data, but less so where it jumps, as from M3 to Q1.
            var recent = group.Rows[Math.Max(0, group.Rows.Count - Sheet.Sample)..];
            return match is { IsAll: true, Sums: > 0 } && !group.IsContinuedEvenlyBy(figures)
                && ((match.Sums > 1 && group.Rows.Count >= ManyRows && IsRare(match, isEnd))
                    || (!isNext && recent.Zip(recent.Skip(1)).All(pair => IsNext(pair.Second, pair.First, isUpwards))));
        }

        var (isLabelled, standsOut) = (RowLooks.LabelOf(row) is not null, RowLooks.BreaksSeries(row, group.Rows));
        if (match.Sums > 0)
        {
            var isMarked = standsOut || (isLabelled && !isUpwards);
            return (match.IsAll || (isLabelled && match.Sums > 1 && 2 * match.Sums > match.Columns))
                && (isMarked || ((isEnd || match.Sums > (isLabelled ? 1 : 2)) && !group.IsContinuedEvenlyBy(figures)));
        }

        // A row that a total has counted is data, although it happens to be a mean.
        return match.IsAll && !isUpwards && (isEnd || !_endsInTotalOfAll) && (standsOut
            || (isEnd && (isLabelled || match.Means > 1 || match.Chance < Rare / 10))
            || (isLabelled && (IsRare(match, isEnd) || (match.Means > 1 && group.Rows.Count <= ManyRows))));
    }
}
