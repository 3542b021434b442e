using System.Text;
using ClusterEma.Problems.Tables;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Files;

/// <summary>Reads [data]. Only <see cref="Gather"/> opens files; loading works from the texts that it returns.</summary>
internal static class DataReader
{
    public const int MostTables = 100;

    /// <summary>The texts of the files that a problem file names, by those names.</summary>
    public static SourceFiles Gather(TomlValue root, string folder)
    {
        var (texts, room) = (new Dictionary<string, string>(), (long)Sheet.MostBytes);
        var named = Entries(root).ConvertAll(entry => (File: FileOf(entry), Entry: (TomlValue?)entry));
        if (root["run"]?["start"] is { } start)
        {
            named.Add((start, null));
        }

        foreach (var (file, entry) in named)
        {
            var (key, encoding) = entry is null ? (file.Text, null) : (KeyOf(entry), Option(entry, "encoding"));
            if (!texts.ContainsKey(key))
            {
                var path = Path.Combine(folder, file.Text.Replace('\\', '/'));
                Func<byte[], string?> legacy = encoding is null ? TextFile.Western : CodePage(encoding).GetString;
                var sheet = entry is null ? null : Option(entry, "sheet");
                texts[key] = file.Text.Any(char.IsControl) ? throw file.Error(TomlTree.BackslashHint)
                    : Workbook.IsNamed(path) ? (sheet ?? file).Placed(() => Workbook.Read(path, sheet?.Text, entry?.Key).ToText())
                    : sheet is not null ? throw sheet.KeyError($"Only a workbook has sheets, and {file.Text} is none.")
                    : file.Placed(() => TextFile.Read(path, Sheet.MostBytes, legacy));
                CheckRoom(room -= texts[key].Length, file);
            }
        }

        return new SourceFiles(texts);
    }

    public static IEnumerable<(TomlValue Entry, Table Table)> Tables(TomlValue root, SourceFiles files, FileRules rules)
    {
        var room = (long)Sheet.MostBytes;
        foreach (var entry in Entries(root))
        {
            var file = FileOf(entry);
            var text = file.Placed(() => files[files.Texts.ContainsKey(KeyOf(entry)) ? KeyOf(entry) : file.Text]);
            CheckRoom(room -= text.Length, file);
            var options = new TableOptions
            {
                HeaderRow = HeaderRow(Option(entry, "header")),
                DecimalMark = Mark(Option(entry, "decimal")),
                Range = Option(entry, "range") is { Text: var cells } range ? range.Placed(() => CellRange.Parse(cells)) : null,
                Skip = RowNumbers(Option(entry, "skip")),
                Keep = RowNumbers(Option(entry, "keep")),
                Rules = rules,
            };
            yield return options.Skip.Overlaps(options.Keep)
                ? throw entry["keep"]!.Error($"Row {options.Skip.Intersect(options.Keep).Min()} is in both 'skip' and 'keep'.")
                : (entry, (Workbook.IsNamed(file.Text) ? Workbook.FromText(text) : null)?.ToTable(file.Text, options)
                    ?? new Table(SourceText.Printable(file.Text), text, options));
        }
    }

    private static List<TomlValue> Entries(TomlValue root) => root["data"] is not { } data ? []
        : data.Table.Count <= MostTables ? [.. data.Table.Values]
        : throw data.KeyError($"[data] names more than {MostTables} tables.");

    // Each table of a workbook has a text of its own.
    private static string KeyOf(TomlValue entry) => FileOf(entry).Text is var name && Workbook.IsNamed(name) ? $"{name}#{entry.Key}" : name;

    private static void CheckRoom(long room, TomlValue file)
    {
        if (room < 0)
        {
            throw file.Error($"The tables are too large; the limit is {Sheet.MostBytes:N0} characters in all.");
        }
    }

    private static TomlValue? Option(TomlValue entry, string key) => entry.Content is Dictionary<string, TomlValue> ? entry[key] : null;

    private static TomlValue FileOf(TomlValue entry)
    {
        if (entry.Content is not Dictionary<string, TomlValue>)
        {
            return entry.Content is string ? entry : throw entry.Expected("a file's name in quotes");
        }

        entry.AllowOnly("file", "sheet", "header", "range", "skip", "keep", "decimal", "encoding");
        return entry["file"] ?? throw entry.KeyError($"Table '{entry.Key}' needs 'file'.");
    }

    private static int? HeaderRow(TomlValue? header) => header?.Content switch
    {
        null => null,
        bool present => present ? 1 : 0,
        long row and >= 1 and <= Sheet.MostCells => (int)row,
        _ => throw header.Error("'header' is the number of the header's row, or false where there is none."),
    };

    private static HashSet<int> RowNumbers(TomlValue? rows) =>
    [
        .. (rows?.Items ?? []).Select(row => row.Content is long number and >= 1 and <= int.MaxValue
            ? (int)number
            : throw row.Error($"'{row.Key}' lists rows by their numbers in the file, from 1, such as {row.Key} = [5, 9].")),
    ];

    private static char? Mark(TomlValue? mark) => mark?.Text switch
    {
        null => null,
        "." or "," => mark.Text[0],
        _ => throw mark.Error("'decimal' is \".\" or \",\"."),
    };

    private static Encoding CodePage(TomlValue name) =>
        name.Text.ToUpperInvariant() is "ISO-8859-1" or "LATIN1" or "UTF-8" ? Encoding.GetEncoding(name.Text)
        : CodePagesEncodingProvider.Instance.GetEncoding(name.Text)
            ?? throw name.Error($"Unknown encoding '{name.Text}'. Give a code page's name, such as windows-1251 or shift_jis.");
}
