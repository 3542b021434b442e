using System.IO.Compression;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Tables;

namespace ClusterEma.Problems.Tests.Tables;

public sealed class WorkbookTests : IDisposable
{
    private const string Units = "name,cost|North,2.5|South,4|East,1.25";
    private const string Spreadsheet = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Units, "'b.xlsx'", 0)]
    [InlineData("Plant list||" + Units + "|Total,7.75", "'b.xlsx'", 1)]
    [InlineData("name,cost|North,'2;5|South,4|East,1.25", "'b.xlsx'", 0)]
    [InlineData("name,cost|North,2.5|South,=4|East,1.25", "'b.xlsx'", 0)]
    [InlineData(Units + "|=,=", "{ file = 'b.xlsx', sheet = 'first', range = 'A1:B4' }", 0)]
    public void A_sheet_is_read_with_the_care_of_a_CSV_file(string cells, string entry, int warnings)
    {
        Write(("First", cells));

        var problem = Load(entry).Problem;

        Assert.Equal((2.5 + 40 + 125, warnings), (problem.Evaluate([1, 10, 100]).Value, problem.Warnings.Count));
        Assert.Equal(["North", "South", "East"], problem.Evaluate([1, 10, 100]).Variables[0].IndexNames[0]!);
    }

    [Theory]
    [InlineData("name,cost|North,2.5|South,#DIV/0!|East,1.25", "'b.xlsx'", "sheet 'First': row 3, column B ('cost'): '#DIV/0!'")]
    [InlineData("name,cost|North,2.5|South,=|East,1.25", "'b.xlsx'", "row 3, column B ('cost'): '=(a formula whose value is not saved")]
    [InlineData(Units + "|=,=", "'b.xlsx'", "row 5")]
    [InlineData(Units, "{ file = 'b.xlsx', sheet = 'Frist' }", "There is no sheet 'Frist'. Did you mean 'First'?")]
    [InlineData("", "'b.xlsx'", "No visible sheet has any cells.")]
    public void A_mistake_is_placed_and_explained(string cells, string entry, string message)
    {
        Write(("First", cells));

        Assert.Contains(message, Assert.Throws<InputException>(() => Load(entry)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_sheet_that_is_named_like_the_table_is_taken_and_any_other_choice_is_warned_of()
    {
        Write(("Notes", "hello"), ("Units", Units));
        Assert.Empty(Load("'b.xlsx'").Problem.Warnings);

        Write(("2025", Units), ("2026", Units));
        Assert.Contains("'2025', is read, and not '2026'", Assert.Single(Load("'b.xlsx'").Problem.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void An_error_that_a_cover_sheet_may_have_caused_names_the_other_sheets()
    {
        Write(("Cover", "Plant list"), ("Data", Units));

        var error = Assert.Throws<InputException>(() => Load("'b.xlsx'"));

        Assert.Contains("'Cover', is read, and not 'Data'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_range_over_an_empty_sheet_is_called_empty()
    {
        Write(("First", "name,cost"));
        var path = _scratch.Write("f.toml", "fit = 'd.cost[i] ~ a for i in 1..rows(d)'\ndata.d = 'b.xlsx'\nvariables.a.start = 1");

        var error = Assert.Throws<InputException>(() => ProblemSource.Resolve(path, null, null).Load());

        Assert.Contains("1..0 has none. If it counts rows, their table is empty.", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Starting_points_come_from_a_sheet_by_number_or_by_the_rows_names()
    {
        Write(("First", Units));
        var problem = Load("'b.xlsx'").Problem;

        Write(("First", "p[East],p[North],p[2]|3,1,2"));

        Assert.Equal([[1.0, 2, 3]], StartFile.Read(_scratch.PathOf("b.xlsx"), problem));
    }

    [Fact]
    public void A_workbook_that_unpacks_past_the_limit_or_is_cut_short_is_refused()
    {
        Write(("First", Units));
        var (path, whole) = (_scratch.PathOf("b.xlsx"), File.ReadAllBytes(_scratch.PathOf("b.xlsx")));
        using (var package = ZipFile.Open(path, ZipArchiveMode.Update))
        {
            using var padding = package.CreateEntry("xl/media/empty.bin", CompressionLevel.Fastest).Open();
            padding.SetLength(Workbook.MostUnpacked);
        }

        Assert.Contains(
            "200,000,000 bytes unpacked", Assert.Throws<InputException>(() => Load("'b.xlsx'")).Message, StringComparison.Ordinal);
        File.WriteAllBytes(path, whole[..(whole.Length / 2)]);
        Assert.Contains("is damaged", Assert.Throws<InputException>(() => Load("'b.xlsx'")).Message, StringComparison.Ordinal);
    }

    // "=4" is a formula with that value, "=" one with none, and "'2;5" the text "2,5".
    private static string Cell(string text, string place) => text switch
    {
        "" => "",
        ['=', .. var value] => $"<c r='{place}'><f>B2*2</f><v>{value}</v></c>",
        ['#', ..] => $"<c r='{place}' t='e'><v>{text}</v></c>",
        [>= '0' and <= '9', ..] => $"<c r='{place}'><v>{text}</v></c>",
        _ => $"<c r='{place}' t='inlineStr'><is><t>{text.TrimStart('\'').Replace(';', ',')}</t></is></c>",
    };

    private LoadedProblem Load(string entry)
    {
        File.WriteAllText(_scratch.PathOf("p.toml"), $$"""
            minimize = "sum(units.cost[i]*p[i] for i in 1..rows(units))"
            data.units = {{entry}}
            variables.p = { min = 0, max = 100, count = "rows(units)" }
            """);
        return ProblemSource.Resolve(_scratch.PathOf("p.toml"), null, null).Load();
    }

    private void Write(params (string Name, string Cells)[] sheets)
    {
        using var package = new ZipArchive(File.Create(_scratch.PathOf("b.xlsx")), ZipArchiveMode.Create);
        void Add(string part, string start, IEnumerable<string> elements, string end)
        {
            using var writer = new StreamWriter(package.CreateEntry(part).Open());
            writer.Write(start + string.Concat(elements) + end);
        }

        Add("xl/workbook.xml", $"<workbook xmlns='{Spreadsheet}' xmlns:r='{Office}'><sheets>",
            sheets.Select((sheet, i) => $"<sheet name='{sheet.Name}' sheetId='{i + 1}' r:id='id{i}'/>"), "</sheets></workbook>");
        Add("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>",
            sheets.Select((_, i) => $"<Relationship Id='id{i}' Type='{Office}/worksheet' Target='worksheets/{i}.xml'/>"),
            "</Relationships>");
        foreach (var (i, sheet) in sheets.Index())
        {
            var rows = sheet.Cells.Split('|').Select((row, r) =>
                $"<row r='{r + 1}'>{string.Concat(row.Split(',').Select((cell, c) => Cell(cell, $"{(char)('A' + c)}{r + 1}")))}</row>");
            Add($"xl/worksheets/{i}.xml", $"<worksheet xmlns='{Spreadsheet}'><sheetData>", rows, "</sheetData></worksheet>");
        }
    }
}
