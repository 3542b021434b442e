using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEma.Input;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tables;

/// <summary>Numbers of a table, row by row. A cell without one is NaN, and <paramref name="Gap"/> says why, given its position.</summary>
internal sealed record Block(double[] Numbers, int Columns, Func<int, InputException>? Gap);

/// <summary>A CSV file as docs/data-tables.md describes it. A cell is judged only when it is asked for.</summary>
internal sealed partial class Table
{
    private const int MostWarnings = 5;

    private readonly Sheet _sheet;
    private readonly SheetLayout _layout;
    private readonly TableOptions _options;
    private readonly (Func<string, string> Key, ILookup<string, int> Columns)[] _headings;
    private readonly Dictionary<int, Block> _columns = [];
    private Block? _matrix;

    public Table(string fileName, string text, TableOptions? options = null)
    {
        (_sheet, _options) = (new Sheet(fileName, text), options ?? TableOptions.None);
        _layout = new SheetLayout(_sheet, _options);

        // Only a heading has a unit. Brackets in a name hold its indices.
        _headings = [Index(name => name), Index(Tight), Index(Plain), (Plain, Index(text => Plain(Unit().Replace(text, ""))).Columns)];

        static string Tight(string name) => name.Replace(", ", ",", StringComparison.Ordinal);

        (Func<string, string> Key, ILookup<string, int> Columns) Index(Func<string, string> key) =>
            (key, Enumerable.Range(0, Headings.Length).ToLookup(column => key(Headings[column])));
    }

    public IReadOnlyList<Row> Rows => _layout.Rows;

    /// <summary>The first column that has another text in every row, if there is one.</summary>
    public string[]? RowNames => Enumerable.Range(0, Rows.Count > 0 ? Rows[0].Reach : 0)
        .Where(column => Rows.All(row => RowLooks.IsText(row[column])))
        .Select(column => Rows.Select(row => row[column]).ToArray()).FirstOrDefault(names => names.Distinct().Count() == names.Length);

    public Sheet Sheet => _sheet;

    /// <summary>Where it is from a workbook.</summary>
    public string? SheetName { get; init; }

    /// <summary>A warning that another sheet may have been meant.</summary>
    public string? Doubt { get; init; }

    public SheetLayout Layout => _layout;

    /// <summary>The first and the number of the columns that make up the matrix, once a formula has used it.</summary>
    public (int First, int Count)? MatrixColumns { get; private set; }

    /// <summary>What the user should know about rows that could have been read in another way.</summary>
    public IEnumerable<string> Warnings =>
    [
        .. _layout.LeftOut.Where(entry => entry.NeedsWarning).Take(MostWarnings)
            .Select(entry => Error(entry.Row, entry.Row.First, $"This row is {entry.Reason}, and is left out.").Message),
        .. _layout.Coincidences.Select(row =>
            SummaryRows.Doubt(_sheet, row, "is read as data, although one of its numbers is the sum of the other rows'").Message),
        .. _layout.BlockStarts.Take(MostWarnings).Select(row => _sheet.Error(row, row.First, "This row is set apart from those above, and "
            + $"is read as more of them. In [data], add keep = [{row.Number}] if that is right, or end the table with 'range'.").Message),
    ];

    private bool IsJudged => _options.Rules != FileRules.First;

    private string[] Headings => _layout.Header?.Cells ?? [];

    /// <summary>The column with this heading: exactly, or else apart from case and punctuation, or else without its unit.</summary>
    public int? Find(string name)
    {
        foreach (var (key, columns) in _headings)
        {
            if (key(name) is { Length: > 0 } wanted && columns[wanted].ToList() is [var column, .. var others])
            {
                return others is [var other, ..]
                    ? throw Error(_layout.Header!, other, $"This and {Sheet.Quote(Headings[column])} could both be '{name}'. Rename one.")
                    : column;
            }
        }

        return null;
    }

    public InputException Missing(string name) => _layout.Header is { } header
        ? _sheet.Error($"The header in row {header.Number} has no column '{name}'."
            + Spelling.HintOrList(name, [.. Headings.Where(heading => heading.Length > 0)]) + OtherHeader(name))
        : _sheet.Error($"There is no column '{name}', because no row of names, without numbers, stands above the data.");

    public InputException Error(Row row, int column, string message) => _sheet.Error(row, column, message, _layout.Header?[column] ?? "");

    public InputException Error(string message) => _sheet.Error(message);

    public double Number(Row row, int column) => _layout.Marks.Read(row, column) ?? throw Fault(row, column);

    public Block Column(string name)
    {
        var column = Find(name) ?? throw Missing(name);
        return _columns.TryGetValue(column, out var block) ? block : _columns[column] = Cut(column, 1);
    }

    /// <summary>All columns but a first one of labels.</summary>
    public Block Matrix()
    {
        if (_matrix is not null)
        {
            return _matrix;
        }

        var header = _layout.Header;
        if (_options.HeaderRow is null && DoubtfulHeader() is { } doubtful)
        {
            throw _sheet.Error(
                doubtful, 0, $"This row may be a header or not. In [data], add header = {doubtful.Number} or header = false.");
        }

        var end = Math.Max(header?.Reach ?? 0, Rows.Select(row => row.Reach).DefaultIfEmpty().Max());
        var first = Rows.Select(row => row.First).DefaultIfEmpty().Min();
        first = Math.Min(first, header?.First ?? first);
        var isLabels = (header is not null && (header[first].Length == 0 || NumbersItsColumns(header, first)))
            || (Rows.Count > 0 && Rows.All(row => RowLooks.IsText(row[first])));
        first += isLabels ? 1 : 0;
        var matrix = (long)Rows.Count * (end - first) <= Sheet.MostCells
            ? Cut(first, Math.Max(0, end - first))
            : throw Error($"As a matrix, the table has more than {Sheet.MostCells:N0} cells.");
        if (IsJudged && _options.Range is null && SummaryColumn.Ends(matrix, header?[Math.Max(0, end - 1)], header?[Math.Max(0, end - 2)]))
        {
            var (top, bottom) = (header ?? Rows[0], Rows[^1].Number);
            throw Error(top, end - 1, "This column may be a summary of the others. In [data], add "
                + $"range = \"{new CellRange(0, top.Number, end - 2, bottom)}\" to leave it out, "
                + $"or range = \"{new CellRange(0, top.Number, end - 1, bottom)}\" if it is data.");
        }

        MatrixColumns = (first, matrix.Columns);
        return _matrix = matrix;
    }

    private static string Plain(string name) =>
        string.Concat(name.Where(unit => char.IsLetterOrDigit(unit) || char.GetUnicodeCategory(unit) == UnicodeCategory.NonSpacingMark))
            .ToUpperInvariant().Replace("ß", "SS", StringComparison.Ordinal);

    [GeneratedRegex(@"[(\[][^()\[\]]*[^0-9 ()\[\]][^()\[\]]*[)\]]$", RegexOptions.NonBacktracking)]
    private static partial Regex Unit();

    private string OtherHeader(string name) => _sheet.Rows.Take(Sheet.Sample).FirstOrDefault(row => row.Filled > 1 && !row.HasNumber
        && row.Cells.Any(cell => Plain(Unit().Replace(cell, "")) == Plain(name))) is { } other && other.Number != _layout.Header?.Number
        ? $" If row {other.Number} is the header, add header = {other.Number} in [data]."
        : "";

    // A name finds its column whatever else is above the data, but a matrix is wrong by a row if the header is.
    private Row? DoubtfulHeader() => _layout.Header switch
    {
        null => Rows is [var top, _, ..]
            && (IsJudged ? HeaderFinder.MayBeHeader(top, _layout.Rows[1..]) : HeaderFinder.Counts(top)) ? top : null,
        var header => _layout.IsJoined || (IsJudged && ((header.HasNumber && !HeaderFinder.HasSureHeadings(header, Rows))
            || _layout.Above.Any(row => row.HasNumber && row.Filled >= header.Filled))) ? header : null,
    };

    // A name in the corner, and numbers or years as the other headings.
    private bool NumbersItsColumns(Row header, int first) => IsJudged
        ? RowLooks.IsText(header[first]) && header.Reach > first + 2 && header.Cells[(first + 1)..header.Reach].All(CellNumber.IsNumber)
        : HeaderFinder.Counts(header) && !CellNumber.IsNumber(header[0]);

    private InputException Fault(Row row, int column) => Error(row, column, row[column] switch
    {
        "" => "The cell is empty, and a number is needed.",
        var cell when _options.DecimalMark is null && CellNumber.Read(cell, '.') is { } point && CellNumber.Read(cell, ',') is { } comma =>
            $"{Sheet.Quote(cell)} may be {Quantities.Text(point)} or {Quantities.Text(comma)}. Write it with a fourth decimal or as "
            + $"{Quantities.Text(Math.MaxMagnitude(point, comma))}; a table of [data] also takes decimal = \".\" or \",\".",
        var cell => $"{Sheet.Quote(cell)} is not a number.",
    });

    private void CheckCurrency(int column)
    {
        var signed = Rows.Select(row => (Row: row, Sign: CellNumber.SignOf(row[column]))).Where(cell => cell.Sign is not (null or "%"));
        if (signed.DistinctBy(cell => cell.Sign).Take(2).ToList() is [var one, var other])
        {
            throw Error(other.Row, column, $"This amount is in {other.Sign}, but that in row {one.Row.Number} is in {one.Sign}.");
        }
    }

    private Block Cut(int first, int columns)
    {
        // With one column, a blank row cannot be told from an empty cell.
        if ((_layout.Header ?? (Rows.Count > 0 ? Rows[0] : null)) is { Filled: 1 } && Rows.All(row => row.Filled == 1)
            && Rows.Zip(Rows.Skip(1)).FirstOrDefault(pair => pair.Second.Number > pair.First.Number + 1).First is { } before
            && (!IsJudged || _sheet.Rows.TrueForAll(row => row.Number != before.Number + 1)))
        {
            throw Error(new Row(before.Number + 1, []), first, "This may be a blank row or a missing value. Delete the row, or fill it.");
        }

        for (var column = first; column < first + columns; column++)
        {
            CheckCurrency(column);
        }

        double[] numbers =
            [.. Rows.SelectMany(row => Enumerable.Range(first, columns).Select(column => _layout.Marks.Read(row, column) ?? double.NaN))];
        var hasGap = Array.Exists(numbers, double.IsNaN);
        return new Block(numbers, columns, hasGap ? at => Fault(Rows[at / columns], first + (at % columns)) : null);
    }
}
