using System.Text.RegularExpressions;

namespace ClusterEma.Problems.Tables;

/// <summary>Reads a table's cells, and decides for each column whether 1.234 is a fraction or over a thousand.</summary>
internal sealed partial class DecimalMarks(IReadOnlyList<Row> rows, string separator, TableOptions options)
{
    private readonly Dictionary<int, char?> _marks = [];
    private ILookup<Evidence, int>? _evidence;
    private char[]? _sure;
    private char[]? _likely;
    private bool? _hasCommaNumber;
    private bool? _maySureBeItems;

    /// <summary>What a column's points and commas say about those of other columns.</summary>
    private enum Evidence
    {
        None,
        Likely,
        Sure,
    }

    /// <summary>The cell's number; null where it has none, or has two and nothing decides.</summary>
    public double? Read(Row row, int column)
    {
        var cell = row[column];
        if (options.DecimalMark is not null || !cell.AsSpan().ContainsAny('.', ','))
        {
            return CellNumber.Read(cell, options.DecimalMark ?? '.');
        }

        var (point, comma) = (CellNumber.Read(cell, '.'), CellNumber.Read(cell, ','));
        return point is null || comma is null || point == comma
            ? point ?? comma
            : Of(column) switch { '.' => point, ',' => comma, _ => null };
    }

    /// <summary>The column's decimal mark, or null where nothing shows it.</summary>
    public char? Of(int column) => options.DecimalMark ?? (_marks.TryGetValue(column, out var mark) ? mark : _marks[column] = Find(column));

    private static char[] MarksIn(IEnumerable<string> cells) => [.. cells.Select(CellNumber.MarkOf).OfType<char>().Distinct()];

    private static bool IsCommaNumber(string cell) => cell.Contains(',', StringComparison.Ordinal) && CellNumber.IsNumber(cell);

    [GeneratedRegex(@"^(?<major>[1-9][0-9]{0,5})(?:[.,](?<minor>[0-9]{0,3}))*$")]
    private static partial Regex ItemNumber();

    // 01.02, or a month with its year.
    [GeneratedRegex(@"^(?:0[0-9]+[.,][0-9]+|1[0-2]\.20[0-9]{2})$")]
    private static partial Regex Code();

    private char? Find(int column)
    {
        var isFirstRules = options.Rules == Text.FileRules.First;
        if (!isFirstRules && MarksIn(CellsOf(column)) is [_, ..] own)
        {
            return own is [var only] ? only : null;
        }

        _evidence ??= RowLooks.NumericColumns(rows).ToLookup(EvidenceOf);
        _sure ??= MarksIn(isFirstRules ? rows.SelectMany(row => row.Cells) : _evidence[Evidence.Sure].SelectMany(CellsOf));
        _likely ??= MarksIn(_evidence[Evidence.Likely].SelectMany(CellsOf));
        return _sure switch
        {
            [var only] => !isFirstRules && separator != "," && (_maySureBeItems ??= _evidence[Evidence.Sure].All(MayBeItems))
                && DwarfsFractions(column, only) ? null : only,
            [] when separator == "," && !(_hasCommaNumber ??= rows.Any(row => row.Cells.Any(IsCommaNumber))) =>
                CellsOf(column).Any(cell => CellNumber.SignOf(cell) is not (null or "%")) && DwarfsFractions(column, '.') ? null : '.',
            [] when _likely is [var only] && !LooksGrouped(column, only) => only,
            _ => null,
        };
    }

    private IEnumerable<string> CellsOf(int column) => rows.Select(row => row[column]).Where(cell => cell.Length > 0);

    // Item numbers such as 1.1, 1.2, 2.1 have a point in any language, and lists such as "1,2" a comma. They stand first, or in order.
    private Evidence EvidenceOf(int column)
    {
        var cells = CellsOf(column).ToList();
        if (cells.Exists(cell => ItemNumber().IsMatch(cell) && (cell[^1] == '.' || !CellNumber.IsNumber(cell)))
            || cells.TrueForAll(Code().IsMatch) || cells.Exists(cell => cell[0] == '0' && Code().IsMatch(cell)))
        {
            return Evidence.None;
        }

        if (cells.Exists(cell => CellNumber.MarkOf(cell) is { } mark && ((mark == ',' && separator != ",") || !ItemNumber().IsMatch(cell))))
        {
            return Evidence.Sure;
        }

        var places = cells.Take(Sheet.Sample).Select(cell => ItemNumber().Match(cell).Groups)
            .Select(parts => (Whole(parts["major"]), Whole(parts["minor"]))).ToList();
        var isInOrder = places.Zip(places.Skip(1)).All(pair => pair.Second.CompareTo(pair.First) > 0);
        return isInOrder || column == rows[0].First ? Evidence.None : Evidence.Likely;

        static int Whole(Group digits) => int.TryParse(digits.ValueSpan, out var number) ? number : 0;
    }

    // Positive numbers that rise, such as 10.0010 and 10.0020.
    private bool MayBeItems(int column) =>
        CellsOf(column).Take(Sheet.Sample).Select(cell => CellNumber.Read(cell.Replace(',', '.'), '.') ?? 0).Prepend(0).ToList()
            is var numbers && numbers.Zip(numbers.Skip(1)).All(pair => pair.Second > pair.First);

    // Three decimals would be written in every cell or without trailing zeros.
    private bool LooksGrouped(int column, char mark)
    {
        var cells = NumbersOf(column, mark);
        return (cells[false].Any() && cells[true].Any(cell => cell.Last(char.IsAsciiDigit) == '0')) || DwarfsFractions(column, mark);
    }

    // 1.200 beside 950 is more likely over a thousand than a fraction.
    private bool DwarfsFractions(int column, char mark)
    {
        var cells = NumbersOf(column, mark);
        return cells[true].Any() && cells[false].Any() && cells[false].Min(Size) > 10 * cells[true].Max(Size);

        double Size(string cell) => Math.Abs(CellNumber.Read(cell, mark) ?? 0);
    }

    private ILookup<bool, string> NumbersOf(int column, char mark) =>
        CellsOf(column).Where(CellNumber.IsNumber).ToLookup(cell => cell.Contains(mark, StringComparison.Ordinal));
}
