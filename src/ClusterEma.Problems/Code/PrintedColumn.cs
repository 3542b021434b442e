using System.Text.RegularExpressions;
using ClusterEma.Problems.Formulas;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Code;

/// <summary>
/// A column of a table that a program has written, by its heading or else by its number from 1. Nobody looks at these tables, so no
/// row is left out by a guess, as it may be in [data]: every row below the header has a number, or the evaluation fails.
/// </summary>
internal sealed partial record PrintedColumn(string? Heading, int Number = 0)
{
    private const string Spaces = " ";
    private const int MostHeaders = 20;

    private static readonly string[] Separators = ["\t", ";", "|", ",", Spaces];

    /// <summary>How many rows that are not empty are passed over: below the heading, or without one at the top.</summary>
    public int Skip { get; init; }

    public override string ToString() => Heading is null ? $"column {Number}" : $"column '{Heading}'";

    public double[] Read(string text, char mark)
    {
        var (rows, header, column) = Heading is null ? ByNumber(text, mark) : ByHeading(text, mark);
        var numbers = new List<double>();
        Row? first = null, last = null;
        foreach (var row in rows.Where(row => row.Number > (header?.Number ?? 0) && !IsDecoration(row)))
        {
            (first, last) = (first ?? row, row);
            var width = (header ?? first).Reach;
            if (row.Reach > width || row.Cells.Length < width)
            {
                throw Refusal(row, $"has {row.Reach} cells, but row {(header ?? first).Number} has {width}");
            }

            if (Array.Find(row.Cells, Summary().IsMatch) is { } word)
            {
                throw Refusal(row, $"may be a summary of the others, since it says {Sheet.Quote(word)}");
            }

            if (row.First > first.First && first.First != column)
            {
                throw Refusal(row, "may be a summary of the others, since its first cell is empty");
            }

            var cell = row[column];
            numbers.Add(PrintedNumber.Alone(cell, mark) ?? throw Refusal(
                row, $"has {(cell.Length == 0 ? "nothing" : Sheet.Quote(cell))} in {this}{PrintedNumber.DecimalHint(cell)}"));
            if (numbers.Count > CodeOutput.MostNumbers)
            {
                throw new InputException($"{this} has more than {CodeOutput.MostNumbers:N0} numbers.");
            }
        }

        return first is null || last is null ? throw new InputException($"{this} has no rows.")
            : PrintedNumber.Alone(first[0], mark) is not null && PrintedNumber.Alone(last[0], mark) is null
                ? throw Refusal(last, $"may be a note below the table, since it has {Sheet.Quote(last[0])} where others have a number")
            : [.. numbers];
    }

    private static InputException Refusal(Row row, string fault) => new($"row {row.Number} {SourceText.Printable(fault)}.");

    // Comments, rules of dashes, and units in brackets.
    private static bool IsDecoration(Row row) => row.Cells[0].StartsWith('#') && !row.Cells[0].StartsWith("##", StringComparison.Ordinal)
        ? !SpreadsheetError().IsMatch(row.Cells[0])
        : Array.TrueForAll(row.Cells, Decoration().IsMatch);

    private static IEnumerable<Row> Split(string text, string separator) => separator == Spaces
        ? text.ReplaceLineEndings("\n").Split('\n')
            .Select((line, i) => new Row(i + 1, line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)))
            .Where(row => row.Reach > 0)
        : SplitCsv(text, separator);

    // The rows are gone through more than once, each time with a new reader.
    private static IEnumerable<Row> SplitCsv(string text, string separator)
    {
        foreach (var (row, _) in Sheet.Split(new StringReader(text), separator))
        {
            yield return row;
        }
    }

    [GeneratedRegex(@"^(?:sub|grand )?(?:totals?|sum|summe|mean|average|avg)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

    [GeneratedRegex(@"^(?:|[-=]{3,}|[(\[](?![-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?[)\]])[^()\[\]]*[)\]])$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"^#[A-Z/0]+[!?]?$")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(@"\s*[(\[][^()\[\]]*[)\]]$")]
    private static partial Regex Unit();

    // A title or a comment may hold the heading's word too. The header is the line that fits the row below it.
    private (IEnumerable<Row> Rows, Row? Header, int Column) ByHeading(string text, char mark)
    {
        Func<string, bool>[] tests =
            [cell => cell == Heading, cell => Unit().Replace(cell, "").Equals(Heading, StringComparison.OrdinalIgnoreCase)];
        Table? unfit = null;
        foreach (var (test, separator) in tests.SelectMany(test => Separators.Select(separator => (test, separator))))
        {
            Table? found = null;
            foreach (var table in Tables(text, separator, mark, test))
            {
                unfit ??= table;
                var top = table.Top;
                if (top is null || top.Reach > table.Header.Reach || top.Cells.Length < table.Header.Reach
                    || PrintedNumber.Alone(top[table.Column], mark) is null)
                {
                    continue;
                }

                found = found is null || found.Column == table.Column ? found ?? table : throw Refusal(
                    table.Header, $"and row {found.Header.Number} both have the heading '{Heading}'. Name the column by its number");
            }

            if (found is not null)
            {
                return (found.Rows, found.Header, found.Column);
            }
        }

        return unfit is null ? throw new InputException($"there is no {this}.") : (unfit.Rows, unfit.Header, unfit.Column);
    }

    // Only lines above the first row of numbers count, since a later header begins another page or another table.
    private IEnumerable<Table> Tables(string text, string separator, char mark, Func<string, bool> isHeading)
    {
        var rows = Split(text, separator);
        return rows.SkipWhile(row => !HasHeading(row))
            .TakeWhile(row => HasHeading(row) || IsDecoration(row) || !row.Cells.Any(IsNumber))
            .Where(HasHeading)
            .Take(MostHeaders)
            .Select(AsHeader)
            .Select(header => new Table(
                rows.Where(row => row.Number > header.Number).Skip(Skip),
                header,
                header.Cells.Count(isHeading) == 1
                    ? Array.FindIndex(header.Cells, cell => isHeading(cell))
                    : throw Refusal(header, $"has the heading '{Heading}' twice")));

        bool HasHeading(Row row) => AsHeader(row).Cells.Any(isHeading);

        bool IsNumber(string cell) => PrintedNumber.Alone(cell, mark) is not null;

        // A header may be written as a comment.
        Row AsHeader(Row row) => row.Cells[0] is "#" && separator == Spaces
            ? row with { Cells = row.Cells[1..] }
            : row with { Cells = [row.Cells[0].TrimStart('#', ' '), .. row.Cells[1..]] };
    }

    // The first row is a header only if none of its cells is a number.
    private (IEnumerable<Row> Rows, Row? Header, int Column) ByNumber(string text, char mark)
    {
        var last = text.AsSpan().TrimEnd();
        var line = last[(last.LastIndexOfAny('\r', '\n') + 1)..].Trim().ToString();
        var separator = Array.Find(Separators, one => one[0] != mark && line.Contains(one[0])) ?? Spaces;
        var rows = Split(text, separator).Skip(Skip);
        var top = rows.FirstOrDefault(row => !IsDecoration(row));
        var isHeader = top is { HasNumber: false } && top.Cells.All(cell => PrintedNumber.Alone(cell, mark) is null);
        return (rows, isHeader ? top : null, Number - 1);
    }

    private sealed record Table(IEnumerable<Row> Rows, Row Header, int Column)
    {
        public Row? Top => Rows.FirstOrDefault(row => !IsDecoration(row));
    }
}
