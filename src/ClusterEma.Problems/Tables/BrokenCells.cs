using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace ClusterEma.Problems.Tables;

/// <summary>
/// Finds the cells of a sheet that hold an error, or a formula without its value, as scripts write them. The workbook's reader gives
/// both as empty, so that a row of them would be lost without a word.
/// </summary>
internal static class BrokenCells
{
    private const string Unsaved = "=(a formula whose value is not saved; open the workbook and save it)";
    private const int Most = 100_000;

    /// <summary>For each row, from 1, the columns, from 0, with a text that says what they hold.</summary>
    public static ILookup<int, (int Column, string Text)> In(ZipArchive package, string sheet)
    {
        var id = Elements(package, "workbook.xml", "sheet").FirstOrDefault(one => Value(one, "name") == sheet) is { } named
            ? Value(named, "id")
            : null;
        var target = Elements(package, "workbook.xml.rels", "Relationship").Where(one => Value(one, "Id") == id)
            .Select(one => Value(one, "Target")).FirstOrDefault();
        return Elements(package, Path.GetFileName(target ?? ""), "c").Select(cell => (Place: Value(cell, "r"), Text: FaultOf(cell)))
            .Where(cell => cell is (not null, not null)).Take(Most)
            .Select(cell => (Place: CellRange.Parse($"{cell.Place}:{cell.Place}"), Text: cell.Text!))
            .ToLookup(cell => cell.Place.FirstRow, cell => (cell.Place.FirstColumn, cell.Text));
    }

    // A formula that gives an empty text has the type "str".
    private static string? FaultOf(XElement cell)
    {
        string? Part(string name) => cell.Elements().FirstOrDefault(part => part.Name.LocalName == name)?.Value;
        return Value(cell, "t") switch
        {
            "e" => Part("v"),
            null or "n" when Part("f") is not null && Part("v") is null or "" => Unsaved,
            _ => null,
        };
    }

    private static string? Value(XElement element, string attribute) =>
        element.Attributes().FirstOrDefault(one => one.Name.LocalName == attribute)?.Value;

    private static IEnumerable<XElement> Elements(ZipArchive package, string part, string name)
    {
        if (package.Entries.FirstOrDefault(
            entry => entry.Name.Equals(part, StringComparison.OrdinalIgnoreCase)) is not { Length: > 0 } found)
        {
            yield break;
        }

        using var reader = XmlReader.Create(found.Open(), new() { CloseInput = true });
        while (!reader.EOF)
        {
            if (reader.NodeType == XmlNodeType.Element && reader.LocalName == name)
            {
                yield return (XElement)XNode.ReadFrom(reader);
            }
            else
            {
                reader.Read();
            }
        }
    }
}
