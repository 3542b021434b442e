using System.Text.RegularExpressions;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tables;

/// <summary>What the user has stated about a table. The rest is found from its numbers and its layout.</summary>
internal sealed record TableOptions
{
    public static TableOptions None { get; } = new();

    /// <summary>The header's row, or 0 for none.</summary>
    public int? HeaderRow { get; init; }

    public char? DecimalMark { get; init; }

    /// <summary>The only cells that are read.</summary>
    public CellRange? Range { get; init; }

    /// <summary>Rows that are not data.</summary>
    public IReadOnlySet<int> Skip { get; init; } = new HashSet<int>();

    /// <summary>Rows that are data, whatever they look like.</summary>
    public IReadOnlySet<int> Keep { get; init; } = new HashSet<int>();

    /// <summary>Off where a row too many can do no harm, as among starting points.</summary>
    public bool LooksForSummaries { get; init; } = true;

    public FileRules Rules { get; init; } = FileRules.Current;
}

/// <summary>A rectangle of a sheet. Rows count from 1, columns from 0, and both ends are included.</summary>
internal sealed partial record CellRange(int FirstColumn, int FirstRow, int LastColumn, int LastRow)
{
    /// <summary>Reads <c>B3:H18</c>, or <c>B3:H</c> for all rows from the third.</summary>
    public static CellRange Parse(string text)
    {
        var parts = Form().Match(text.Replace("$", "", StringComparison.Ordinal).Trim().ToUpperInvariant());
        var range = parts.Success ? new CellRange(Column(1), RowOr(2, 1), Column(3), RowOr(4, int.MaxValue)) : null;
        return range is not null && range.FirstColumn <= range.LastColumn && range.FirstRow <= range.LastRow
            ? range
            : throw new InputException("'range' goes from its top left to its bottom right cell, such as \"B3:H18\".");

        int Column(int group) => parts.Groups[group].Value.Aggregate(0, (number, letter) => (number * 26) + letter - 'A' + 1) - 1;

        int RowOr(int group, int absent) => int.TryParse(parts.Groups[group].ValueSpan, out var row) ? row : absent;
    }

    public static string Letters(int column) => (column < 26 ? "" : Letters((column / 26) - 1)) + (char)('A' + (column % 26));

    public bool Holds(Row row) => row.Number >= FirstRow && row.Number <= LastRow;

    /// <summary>The row with its other cells emptied, so that columns keep their letters.</summary>
    public Row Cut(Row row) => row with { Cells = [.. row.Cells.Take(LastColumn + 1).Select((cell, i) => i < FirstColumn ? "" : cell)] };

    public override string ToString() => $"{Letters(FirstColumn)}{FirstRow}:{Letters(LastColumn)}{LastRow}";

    [GeneratedRegex("^([A-Z]{1,4})([1-9][0-9]{0,8})?:([A-Z]{1,4})([1-9][0-9]{0,8})?$")]
    private static partial Regex Form();
}
