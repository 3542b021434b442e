using System.Text;
using MiniExcelLibs;
using MiniExcelLibs.Attributes;
using MiniExcelLibs.OpenXml;

namespace ClusterEma.Cli.Output;

/// <summary>Where an export goes: a CSV file or a workbook, by the end of its name.</summary>
internal sealed class TableFile(string path, string option)
{
    // Excel's own limits.
    private const int MostRows = 1_048_575;
    private const int MostColumns = 16_384;
    private const int LongestText = 32_767;

    private readonly OutputFile _file = Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".XLSX"
        ? new(path, option)
        : throw new InputException($"An export's name ends in .csv or .xlsx, unlike '{path}'.") { Option = option };

    public bool IsWorkbook => path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase);

    public static void WriteCsv(TextWriter text, PointTable table, IEnumerable<IEnumerable<object?>> rows)
    {
        var line = new StringBuilder();
        text.Write(table.CsvHeader);
        foreach (var row in rows)
        {
            text.Write(PointTable.AppendCsv(line.Clear(), row));
        }
    }

    /// <summary>Writes so many rows, without holding them all.</summary>
    public void Write(string sheet, PointTable table, IEnumerable<IEnumerable<object?>> rows, int count)
    {
        var headings = table.Headings;
        if (!IsWorkbook)
        {
            _file.Write(text => WriteCsv(text, table, rows));
            return;
        }

        if (count > MostRows || headings.Length > MostColumns)
        {
            throw new InputException(
                $"A sheet holds {MostRows:N0} rows of {MostColumns:N0} columns, not {count:N0} of {headings.Length:N0}. Export CSV.")
            {
                Option = option,
            };
        }

        // The library knows a cell by its column's key, and headings may repeat.
        string[] keys = [.. headings.Select((_, column) => $"c{column}")];
        var format = new OpenXmlConfiguration
        {
            AutoFilter = false,
            // With None the library writes an empty fill, which openpyxl and pandas refuse.
            TableStyles = TableStyles.Default,
            DynamicColumns =
                [.. keys.Zip(headings, (key, heading) => new DynamicExcelColumn(key) { Width = Math.Clamp(heading.Length + 3, 14, 40) })],
        };
        var cells = rows.Prepend(headings).Select(row => keys.Zip(row).ToDictionary(
            cell => cell.First, cell =>
                cell.Second is string text ? Printable.Line(text[..Math.Min(text.Length, LongestText)]) : cell.Second));
        _file.WriteBytes(file => file.SaveAs(cells, printHeader: false, sheet, ExcelType.XLSX, format));
    }
}
