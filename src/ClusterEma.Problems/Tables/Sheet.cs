using System.Globalization;
using ClusterEma.Problems.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace ClusterEma.Problems.Tables;

/// <summary>A row's trimmed cells. <paramref name="Number"/> counts as a spreadsheet does: from 1, blank rows included.</summary>
internal sealed record Row(int Number, string[] Cells)
{
    public int Filled => Cells.Count(cell => cell.Length > 0);

    /// <summary>How many cells there are up to the last filled one.</summary>
    public int Reach => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;

    /// <summary>The column of the first filled cell.</summary>
    public int First => Array.FindIndex(Cells, cell => cell.Length > 0);

    public bool HasNumber => Array.Exists(Cells, CellNumber.IsNumber);

    public bool IsComment => Cells[0].StartsWith("# ", StringComparison.Ordinal) && !HasNumber;

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>The rows of a CSV file that are not blank, split at the separator that the file uses.</summary>
internal sealed class Sheet
{
    public const int MostBytes = 16 << 20;
    public const int MostCells = 2_000_000;

    /// <summary>How many rows decide the separator and the header.</summary>
    public const int Sample = 100;

    private const int LongestQuote = 60;

    // The comma is last, since it also occurs within the numbers of the others' files.
    private static readonly string[] Separators = ["\t", ";", "|", ","];

    public Sheet(string fileName, string text)
    {
        FileName = fileName;
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A');
        if (text.Length > MostBytes || text.Count(unit => unit is ',' or ';' or '\t' or '|' or '\n') > 2 * MostCells)
        {
            throw TooLarge();
        }

        // Excel takes a first line such as sep=; as the separator, and does not show it.
        if (text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var stated and not ('"' or '\r' or '\n'), '\r' or '\n', ..])
        {
            (Separator, text) = (stated.ToString(), text[(text.AsSpan(5).StartsWith("\r\n") ? 7 : 6)..]);
        }
        else
        {
            Separator = Array.Find(Separators, separator => Divides(text, separator)) ?? ",";
        }

        var cells = 0;
        foreach (var (row, isOpen) in Split(new StringReader(text), Separator))
        {
            Rows.Add(isOpen ? throw Error(row, row.Cells.Length - 1, "A quote opens here and is never closed.")
                : (cells += row.Cells.Length) > MostCells ? throw TooLarge()
                : row);
        }
    }

    public string FileName { get; }

    public string Separator { get; }

    public List<Row> Rows { get; } = [];

    /// <summary>A cell's text for a message.</summary>
    public static string Quote(string cell) => $"'{(cell.Length > LongestQuote ? $"{cell[..LongestQuote]}…" : cell)}'";

    public InputException Error(string message) => new($"{FileName}: {SourceText.Printable(message)}");

    public InputException Error(Row row, int column, string message, string heading = "") =>
        Error($"row {row.Number}, column {CellRange.Letters(column)}{(heading.Length > 0 ? $" ({Quote(heading)})" : "")}: {message}");

    // Not so where it occurs only in a title or within some texts.
    private static bool Divides(string text, string separator)
    {
        if (!text.Contains(separator, StringComparison.Ordinal))
        {
            return false;
        }

        var rows = Split(new StringReader(text), separator).Select(split => split.Row).Where(row => !row.IsComment).Take(Sample).ToList();
        var divided = rows.FindAll(row => row.Cells.Length > 1);
        var undividedData = rows.Count(row => row.Cells.Length == 1 && IsData(row));
        return divided.Count > 0 && (divided.Count == rows.Count || divided.Count(row => row.HasNumber) > undividedData);

        static bool IsData(Row row) => row.Cells[0].Split(',').Any(cell => CellNumber.IsNumber(cell.Trim()));
    }

    /// <summary>The rows that are not blank, and whether each ends in a quote that is never closed.</summary>
    public static IEnumerable<(Row Row, bool IsOpen)> Split(TextReader text, string separator)
    {
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            BadDataFound = null,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = separator == " " ? [] : [' '],
        };
        using var parser = new CsvParser(text, format);
        while (parser.Read())
        {
            var row = new Row(parser.Row, Array.ConvertAll(parser.Record!, cell => cell.Trim()));
            if (row.Reach > 0)
            {
                yield return (row, row.Cells[^1].AsSpan().ContainsAny('\r', '\n') && parser.RawRecord.AsSpan().Count('"') % 2 == 1);
            }
        }
    }

    private InputException TooLarge() => Error($"The table is too large; the limits are {MostBytes:N0} bytes and {MostCells:N0} cells.");
}
