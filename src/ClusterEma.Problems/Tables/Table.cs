using System.Globalization;
using System.Text.RegularExpressions;
using ClusterEma.Input;

namespace ClusterEma.Problems.Tables;

/// <summary>Numbers of a table, row by row. A cell without one is NaN, and <paramref name="Gap"/> says why, given its position.</summary>
internal sealed record Block(double[] Numbers, int Columns, Func<int, InputException>? Gap);

/// <summary>A CSV file as docs/data-tables.md describes it. A cell is judged only when it is asked for.</summary>
internal sealed partial class Table
{
    private readonly Sheet _sheet;
    private readonly SheetLayout _layout;
    private readonly int? _headerRow;
    private readonly char? _statedMark;
    private readonly Lazy<char?> _mark;
    private readonly (Func<string, string> Key, ILookup<string, int> Columns)[] _headings;
    private readonly Dictionary<int, Block> _columns = [];
    private Block? _matrix;

    /// <summary><paramref name="headerRow"/> (0 for none) and the decimal <paramref name="mark"/> are found where they are null.</summary>
    public Table(string fileName, string text, int? headerRow = null, char? mark = null)
    {
        _sheet = new Sheet(fileName, text);
        (_layout, _headerRow, _statedMark) = (SheetLayout.Of(_sheet, headerRow), headerRow, mark);
        _mark = new Lazy<char?>(() => CellNumber.MarksIn(Rows.SelectMany(row => row.Cells)) switch
        {
            [var only] => only,
            [] when _sheet.Separator == "," && !Rows.Any(row => row.Cells.Any(IsCommaNumber)) => '.',
            _ => null,
        });
        Func<string, string>[] keys = [name => name, Plain, name => Plain(Unit().Replace(name, ""))];
        _headings = [.. keys.Select(key => (key, Enumerable.Range(0, Headings.Length).ToLookup(column => key(Headings[column]))))];
    }

    public IReadOnlyList<Row> Rows => _layout.Rows;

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
            + Spelling.HintOrList(name, [.. Headings.Where(heading => heading.Length > 0)]))
        : _sheet.Error($"There is no column '{name}', because no row of names, without numbers, stands above the data.");

    public InputException Error(Row row, int column, string message) => _sheet.Error(row, column, message, _layout.Header?[column] ?? "");

    public InputException Error(string message) => _sheet.Error(message);

    public double Number(Row row, int column) => Read(row[column]) ?? throw Fault(row, column);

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
        if (_headerRow is null && (_layout.IsJoined || (header is null && Rows is [{ Reach: > 2 } top, _, ..] && SheetLayout.Counts(top))))
        {
            var row = header ?? Rows[0];
            throw _sheet.Error(row, 0, $"This row may be a header or not. In [data], add header = {row.Number} or header = false.");
        }

        var end = Math.Max(header?.Reach ?? 0, Rows.Select(row => row.Reach).DefaultIfEmpty().Max());
        var first = Rows.Select(row => Array.FindIndex(row.Cells, cell => cell.Length > 0)).DefaultIfEmpty().Min();
        first = Math.Min(first, header is null ? first : Array.FindIndex(header.Cells, cell => cell.Length > 0));
        var isLabels = (header is not null
                && (header[first].Length == 0 || (SheetLayout.Counts(header) && !CellNumber.IsNumber(header[0]))))
            || (Rows.Count > 0 && Rows.All(row => row[first].Length > 0 && !CellNumber.IsNumber(row[first])));
        first += isLabels ? 1 : 0;
        return _matrix = (long)Rows.Count * (end - first) <= Sheet.MostCells
            ? Cut(first, Math.Max(0, end - first))
            : throw Error($"As a matrix, the table has more than {Sheet.MostCells:N0} cells.");
    }

    private static bool IsCommaNumber(string cell) => cell.Contains(',', StringComparison.Ordinal) && CellNumber.IsNumber(cell);

    private static string Plain(string name) =>
        string.Concat(name.Where(unit => char.IsLetterOrDigit(unit) || char.GetUnicodeCategory(unit) == UnicodeCategory.NonSpacingMark))
            .ToUpperInvariant().Replace("ß", "SS", StringComparison.Ordinal);

    [GeneratedRegex(@"[(\[][^()\[\]]*[^0-9 ()\[\]][^()\[\]]*[)\]]$", RegexOptions.NonBacktracking)]
    private static partial Regex Unit();

    private double? Read(string cell)
    {
        if (_statedMark is { } stated)
        {
            return CellNumber.Read(cell, stated);
        }

        var (point, comma) = (CellNumber.Read(cell, '.'), CellNumber.Read(cell, ','));
        return point is null || comma is null || point == comma
            ? point ?? comma
            : _mark.Value switch { '.' => point, ',' => comma, _ => null };
    }

    private InputException Fault(Row row, int column) => Error(row, column, row[column] switch
    {
        "" => "The cell is empty, and a number is needed.",
        var cell when _statedMark is null && CellNumber.Read(cell, '.') is { } point && CellNumber.Read(cell, ',') is { } comma =>
            $"{Sheet.Quote(cell)} may be {Quantities.Text(point)} or {Quantities.Text(comma)}. Write it as {cell}0 or "
            + $"{Quantities.Text(Math.MaxMagnitude(point, comma))}; a table of [data] also takes decimal = \".\" or \",\".",
        var cell => $"{Sheet.Quote(cell)} is not a number.",
    });

    private Block Cut(int first, int columns)
    {
        // With one column, a blank row cannot be told from an empty cell.
        if ((_layout.Header ?? (Rows.Count > 0 ? Rows[0] : null)) is { Filled: 1 } && Rows.All(row => row.Filled == 1)
            && Rows.Zip(Rows.Skip(1)).FirstOrDefault(pair => pair.Second.Number > pair.First.Number + 1).First is { } before)
        {
            throw Error(new Row(before.Number + 1, []), first, "This may be a blank row or a missing value. Delete the row, or fill it.");
        }

        double[] numbers = [.. Rows.SelectMany(row => Enumerable.Range(first, columns).Select(column => Read(row[column]) ?? double.NaN))];
        var hasGap = Array.Exists(numbers, double.IsNaN);
        return new Block(numbers, columns, hasGap ? at => Fault(Rows[at / columns], first + (at % columns)) : null);
    }
}
