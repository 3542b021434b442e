using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json;
using ClusterEma.Input;
using ClusterEma.Problems.Text;
using ExcelDataReader;

namespace ClusterEma.Problems.Tables;

/// <summary>One sheet of a workbook as CSV, so that it is stored, sent and read like any other table.</summary>
/// <param name="Name">The sheet's.</param>
/// <param name="Others">Where nothing said which sheet is meant: the other visible ones that have cells.</param>
/// <param name="HasNumbersAsText">Whether some numbers are texts with a point or a comma, whose meaning has to be found out.</param>
/// <param name="Csv">Its cells, in their own rows and columns.</param>
internal sealed record Workbook(string Name, string[] Others, bool HasNumbersAsText, string Csv)
{
    public const long MostUnpacked = 200_000_000;

    private const int MostParts = 10_000;

    // Cells that are only formatted count too, and one in a far corner makes billions.
    private const long MostVisited = 50_000_000;

    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static bool IsNamed(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".XLSX" or ".XLSM" or ".XLS" or ".XLSB" or ".ODS";

    /// <summary>Reads the sheet of this name; without one the visible sheet that is named like the table, or else the first.</summary>
    public static Workbook Read(string path, string? sheet = null, string? table = null)
    {
        var bytes = TextFile.ReadBytes(path, Sheet.MostBytes);
        try
        {
            using var package = Open(bytes);
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            var (name, others) = Choose(reader, sheet, table);
            for (reader.Reset(); reader.Name != name && reader.NextResult();)
            {
            }

            var rows = Rows(reader, BrokenCells.In(package, name)).ToList();
            var hasTexts = rows.Exists(row => Array.Exists(row.Cells, cell =>
                cell is string text && text.AsSpan().ContainsAny('.', ',') && CellNumber.IsNumber(text.Trim())));
            return new(name, others, hasTexts, ToCsv(rows, hasTexts));
        }
        catch (InputException error)
        {
            throw new InputException($"{SourceText.Printable(path)}: {SourceText.Printable(error.Message)}", error);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The library throws whatever a damaged part happens to cause.
            throw new InputException($"{SourceText.Printable(path)}: The workbook is damaged. Open it and save it again as .xlsx.", error);
        }
    }

    /// <summary>What <see cref="ToText"/> gave. Null for any other text.</summary>
    public static Workbook? FromText(string text)
    {
        try
        {
            return text.Split('\n', 2) is [['[', ..] head, var csv]
                && JsonSerializer.Deserialize<string[]>(head) is [{ } name, var texts, .. var others]
                ? new(name, others, texts == "texts", csv)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public string ToText() => $"{JsonSerializer.Serialize<string[]>([Name, HasNumbersAsText ? "texts" : "", .. Others])}\n{Csv}";

    /// <summary>Its CSV, and the decimal mark that its numbers are known to have.</summary>
    public Table ToTable(string fileName, TableOptions options) => new(
        SourceText.Printable($"{fileName}, sheet '{Name}'"), Csv, HasNumbersAsText ? options : options with { DecimalMark = '.' })
    {
        SheetName = Name,
        Doubt = Others is [] ? null : SourceText.Printable($"{fileName}: Its first sheet, '{Name}', is read, and not "
            + $"{string.Join(" or ", Others.Take(5).Select(other => $"'{other}'"))}. Say which is meant, as in sheet = \"{Others[0]}\"."),
    };

    private static ZipArchive Open(byte[] bytes)
    {
        if (bytes is not [(byte)'P', (byte)'K', ..])
        {
            throw new InputException(bytes is [0xD0, 0xCF, ..]
                ? "The workbook has a password, or the format of Excel 2003. Save it as .xlsx without a password."
                : "The file is no workbook. If it is text, give it a name that ends in .csv.");
        }

        // An entry unpacks to no more than it declares.
        var zip = new ZipArchive(new MemoryStream(bytes));
        if (zip.Entries.Count > MostParts || zip.Entries.Sum(entry => (double)entry.Length) > MostUnpacked)
        {
            throw new InputException(
                $"The workbook is too large; the limits are {MostUnpacked:N0} bytes unpacked, in {MostParts:N0} parts.");
        }

        return zip.Entries.Any(entry => entry.Name.Equals("workbook.xml", StringComparison.OrdinalIgnoreCase))
            ? zip
            : throw new InputException("The file is not in the .xlsx format. Open it and save it as .xlsx or .csv.");
    }

    private static (string Name, string[] Others) Choose(IExcelDataReader reader, string? sheet, string? table)
    {
        var (all, filled) = (new List<string>(), new List<string>());
        do
        {
            all.Add(reader.Name);
            filled.AddRange(sheet is null && reader.VisibleState == "visible" && Rows(reader).Any() ? [reader.Name] : []);
        }
        while (reader.NextResult());

        static string? Find(List<string> names, string? wanted) =>
            names.Find(name => name.Trim().Equals(wanted?.Trim(), StringComparison.OrdinalIgnoreCase));
        return sheet is not null
            ? (Find(all, sheet) ?? throw new InputException($"There is no sheet '{sheet}'.{Spelling.HintOrList(sheet, all)}"), [])
            : Find(filled, table) is { } named ? (named, [])
            : filled is [var first, .. var others] ? (first, [.. others])
            : throw new InputException("No visible sheet has any cells.");
    }

    // Those that are not blank.
    private static IEnumerable<(int Number, object?[] Cells)> Rows(
        IExcelDataReader reader, ILookup<int, (int Column, string Text)>? broken = null)
    {
        var (cells, kept) = (new object?[reader.FieldCount], 0L);
        for (var number = 1; reader.Read(); number++)
        {
            for (var column = 0; column < cells.Length; column++)
            {
                cells[column] = reader.GetValue(column) is "" ? null : reader.GetValue(column);
            }

            foreach (var (column, text) in broken?[number].Where(cell => cell.Column < cells.Length) ?? [])
            {
                cells[column] = text;
            }

            var reach = Array.FindLastIndex(cells, cell => cell is not null) + 1;
            if ((kept += reach) > Sheet.MostCells || (long)number * cells.Length > MostVisited)
            {
                throw new InputException($"The sheet '{reader.Name}' is too large; the limits are {Sheet.MostCells:N0} cells, and "
                    + $"{MostVisited:N0} with the empty ones before its last row and column.");
            }

            if (reach > 0)
            {
                yield return (number, cells[..reach]);
            }
        }
    }

    private static string ToCsv(List<(int Number, object?[] Cells)> rows, bool hidesMarks)
    {
        var (csv, lines, width) = (new StringBuilder("sep=,\n"), 0, rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max());
        foreach (var (number, cells) in rows)
        {
            csv.Append('\n', number - 1 - lines).AppendJoin(',', cells.Select(cell => Text(cell, hidesMarks)));
            (lines, _) = (number, csv.Append(',', width - cells.Length).Append('\n'));
            if (csv.Length > Sheet.MostBytes)
            {
                throw new InputException($"The sheet is too large; the limit is {Sheet.MostBytes:N0} characters.");
            }
        }

        return csv.ToString();
    }

    private static string Text(object? cell, bool hidesMarks) => cell switch
    {
        null => "",
        string text => $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
        double number => hidesMarks ? WithoutMark(number) : Quantities.Text(number),
        bool flag => flag ? "TRUE" : "FALSE",
        DateTime time =>
            time.ToString(time.Year < 1900 ? "HH:mm:ss" : time.TimeOfDay == default ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture),
        _ => FormattableString.Invariant($"{cell}"),
    };

    // As 125e-2, a true number says nothing about the decimal mark of the texts around it.
    private static string WithoutMark(double number) => number.ToString("R", CultureInfo.InvariantCulture).Split('E') is var parts
        && parts[0].Split('.') is [var whole, var fraction]
        ? FormattableString.Invariant(
            $"{whole}{fraction}e{(parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - fraction.Length}")
        : Quantities.Text(number);
}
