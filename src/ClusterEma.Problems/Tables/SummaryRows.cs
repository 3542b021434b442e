namespace ClusterEma.Problems.Tables;

/// <summary>
/// Finds the rows that sum or average others. A row is left out where its numbers and its label both say so, and is refused where only
/// one of them does and nothing speaks for data.
/// </summary>
internal sealed class SummaryRows
{
    /// <summary>A sum of rounded numbers may miss its total by their rounding, but a miss of more than this part is no evidence.</summary>
    public const double MostMiss = 0.002;

    // From so many rows, a sum in one column of several is worth a warning.
    private const int ManyRows = 4;

    private readonly Sheet _sheet;
    private readonly DecimalMarks _marks;
    private readonly TableOptions _options;
    private readonly int[] _columns;
    private readonly HashSet<Row> _subtotalled = [];

    // The first column, where it names or numbers every row but one.
    private readonly int? _labelColumn;

    public SummaryRows(Sheet sheet, List<Row> rows, DecimalMarks marks, TableOptions options)
    {
        (_sheet, _marks, _options) = (sheet, marks, options);
        var numeric = RowLooks.NumericColumns(rows);
        var first = rows.Select(row => row.First).DefaultIfEmpty().Min();
        _columns = [.. numeric.Where(column => column != first || numeric.Length == 1 || !CountsUp(rows, column))];
        _labelColumn = !_columns.Contains(first) && rows.Count > 2 && rows.Count(row => row.First > first) == 1 ? first : null;
        Search(rows, isUpwards: false);

        // A pivot table and many statistics put a total above its rows.
        Search([.. rows.Where(row => !Found.Contains(row)).Reverse()], isUpwards: true);
        foreach (var row in rows.Where(row => row.HasNumber && !Found.Contains(row) && !IsKept(row) && rows.Count > 1))
        {
            var (word, isLast) = (CellText.SummaryIn(RowLooks.LabelOf(row)), row == rows[^1]);
            if (word == SummaryWord.Alone || (word == SummaryWord.Within && isLast && !rows.SkipLast(1).Any(IsWorded)))
            {
                throw Doubt(sheet, row, "looks like a summary");
            }

            if (row.First > _labelColumn && (isLast || row == rows[0]))
            {
                throw Doubt(sheet, row, "is the only one without a label, and may be a summary");
            }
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

    private bool IsKept(Row row) => _options.Keep.Contains(row.Number);

    private bool CountsUp(List<Row> rows, int column) =>
        rows.Take(Sheet.Sample).Select(row => _marks.Read(row, column)).OfType<double>().ToList() is [_, _, ..] numbers
        && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second == pair.First + 1);

    private void Search(List<Row> rows, bool isUpwards)
    {
        var (all, group) = (new Group(_columns.Length), new Group(_columns.Length));
        var last = rows.FindLast(row => row.HasNumber);
        foreach (var row in rows)
        {
            var numbers = Array.ConvertAll(_columns, column => _marks.Read(row, column));
            var isSummary = !IsKept(row) && Judge(row, numbers, group, row == last, isUpwards);
            if (isSummary)
            {
                _subtotalled.UnionWith(group.Rows);
            }

            if (isSummary || (!IsKept(row) && all.Rows.Count > group.Rows.Count && Judge(row, numbers, all, row == last, isUpwards)))
            {
                Found.Add(row);
                group = new Group(_columns.Length);
                continue;
            }

            // A blank or skipped row begins a new group, and so does a heading within the table.
            var isApart = !row.HasNumber || (group.Rows is [.., var before] && Math.Abs(row.Number - before.Number) > 1);
            group = isApart ? new Group(_columns.Length) : group;
            if (row.HasNumber)
            {
                group.Add(row, numbers);
                all.Add(row, numbers);
            }
        }
    }

    // True for a summary, false for data, and an exception in between.
    private bool Judge(Row row, double?[] numbers, Group group, bool isEnd, bool isUpwards)
    {
        if (group.Rows.Count == 0)
        {
            return false;
        }

        var (sums, means, orders, columns) = (0, 0, 0, 0);
        var word = CellText.SummaryIn(RowLooks.LabelOf(row));
        var isNamed = word is SummaryWord.Alone or SummaryWord.Within || row.First > _labelColumn;
        for (var i = 0; i < numbers.Length; i++)
        {
            if (numbers[i] is not { } number || (number == 0 && group.Columns[i].Nonzero == 0))
            {
                continue;
            }

            var (column, half) = (group.Columns[i], CellNumber.LastDigit(row[_columns[i]], number) / 2);
            var most = (isNamed ? half : 0) + (MostMiss * Math.Abs(number));
            columns++;
            if (column.Nonzero > (isNamed ? 0 : 1) && IsNear(column.Sum, Math.Min(half * (column.Count + 1), most)))
            {
                sums++;
            }
            else if (column.Count > 1 && (isNamed || column.Min < column.Max) && IsNear(column.Sum / column.Count, Math.Min(half, most)))
            {
                means++;
            }

            orders += column.Count > 1 && number >= column.Min && number <= column.Max ? 1 : 0;

            bool IsNear(double expected, double miss) => Math.Abs(number - expected) <= miss + (1e-9 * Math.Abs(number));
        }

        // Max is also a name, so such a word needs a second sign.
        if (word == SummaryWord.Order && !isUpwards && orders == columns
            && (isEnd || Found.Count > 0 || RowLooks.BreaksSeries(row, group.Rows)))
        {
            throw Doubt(_sheet, row, "looks like a summary");
        }

        // A row that is called a total and equals the one above it may also be the second of two equal ones.
        var isAll = sums + means == columns && columns > 0;
        if (sums + means == 0 || (isNamed && word != SummaryWord.Alone && group.Rows.Count == 1 && Found.Count == 0))
        {
            return false;
        }

        if (isNamed && (isAll || word == SummaryWord.Alone) && !group.Rows.Take(Sheet.Sample).Any(other => RowLooks.InSeries(row, other)))
        {
            return true;
        }

        if (!isNamed && RowLooks.InSeries(row, group.Rows[^1]))
        {
            return false;
        }

        var (isLabelled, standsOut) = (RowLooks.LabelOf(row) is not null, RowLooks.BreaksSeries(row, group.Rows));
        var isMost = isAll || (isLabelled && sums > 1 && 2 * sums > columns);
        var isSum = sums > 0 && isMost && (isEnd || standsOut || (isLabelled && !isUpwards) || sums > 1 + (isLabelled ? 0 : 1))
            && (standsOut || (isLabelled && !isUpwards) || !group.IsContinuedEvenlyBy(numbers));
        var isMean = sums == 0 && isAll && !isUpwards && (standsOut || (isEnd && (isLabelled || means > 1)));
        if (isSum || isMean || isNamed)
        {
            throw Doubt(
                _sheet, row, $"holds the {(sums > 0 ? "sum" : "mean")} of {group.Rows.Count} rows {(isUpwards ? "below" : "above")} it");
        }

        if (sums > 0 && isEnd && (group.Rows.Count >= ManyRows || standsOut) && !Coincidences.Contains(row))
        {
            Coincidences.Add(row);
        }

        return false;
    }

    private record struct Tally(int Count, int Nonzero, double Sum, double Min, double Max);

    private sealed class Group(int width)
    {
        public List<Row> Rows { get; } = [];

        public Tally[] Columns { get; } = new Tally[width];

        public void Add(Row row, double?[] numbers)
        {
            Rows.Add(row);
            for (var i = 0; i < numbers.Length; i++)
            {
                if (numbers[i] is { } number && Columns[i] is var (count, nonzero, sum, min, max))
                {
                    (min, max) = count == 0 ? (number, number) : (Math.Min(min, number), Math.Max(max, number));
                    Columns[i] = new Tally(count + 1, nonzero + (number == 0 ? 0 : 1), sum + number, min, max);
                }
            }
        }

        /// <summary>Whether the row is the next of even steps, as 30 after 10 and 20, or after 0, 10 and 20.</summary>
        public bool IsContinuedEvenlyBy(double?[] numbers) => Rows.Count <= 3 && numbers.Index().All(entry =>
            entry.Item is not { } number || Columns[entry.Index] is var column
            && Math.Abs(Math.Abs(number) - (1.5 * Math.Max(Math.Abs(column.Min), Math.Abs(column.Max)))) <= 1e-9 * Math.Abs(number));
    }
}
