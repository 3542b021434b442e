using System.Text;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Files;

public sealed class DataTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("sum(t.low[i] * t.high[i] for i in 1..rows(t))", 140)]
    [InlineData("sum(t.high) + len(t.cost)", 63)]
    [InlineData("t[3, 2] + columns(t)", 33)]
    [InlineData("sum(if(i == 2, 0, t.cost[i]) for i in 1..3)", 7)]
    public void Formulas_use_columns_and_the_matrix_and_need_only_the_cells_they_reach(string formula, double value) =>
        Assert.Equal(value, Row(LoadWithTable(TableFile(formula)), 1)[0]);

    [Theory]
    [InlineData("min = 't.low', max = 't.high'", 3, 30)]
    [InlineData("min = 'half', max = 'sum(t.high)'", 1.5, 60)]
    [InlineData("min = '-k', max = 't.high[i] + k for i in 1..3'", -4, 34)]
    [InlineData("min = 0, max = 1, count = 'rows(t)'", 0, 1)]
    public void Bounds_come_from_columns_lets_and_formulas(string bounds, double min, double max)
    {
        var x = LoadWithTable(TableFile("sum(x)", bounds, "k = 4\nhalf = 't.low[i]/2 for i in 1..3'\nlate = 'x[1]'")).Variables[0];

        Assert.Equal((3, min, max), (x.Count, x.Min[2], x.Max[2]));
    }

    [Theory]
    [InlineData("sum(t.cost)", "min = 0, max = 1", "t.csv: row 3, column D ('cost'): The cell is empty")]
    [InlineData("t.cost[x]", "min = 1, max = 3", "row 3, column D ('cost'): The cell is empty")]
    [InlineData("t[2, 3]", "min = 0, max = 1", "row 3, column D ('cost'): The cell is empty")]
    [InlineData("1", "min = 't.cost', max = 9", "row 3, column D ('cost'): The cell is empty")]
    [InlineData("t.hihg[1]", "min = 0, max = 1", "no column 'hihg'. Did you mean 'high'?")]
    [InlineData("t.low[4]", "min = 0, max = 1", "Index 4 of 't.low' is outside 1..3")]
    [InlineData("rows(x)", "min = 0, max = 1", "'rows' takes the name of a table")]
    [InlineData("1", "min = 0, max = 'x'", "cannot depend on the variable 'x'")]
    [InlineData("1", "min = 0, max = '1/(i-2) for i in 1..3'", "'max' must be finite")]
    public void A_mistake_with_a_table_says_where_it_is(string formula, string bounds, string message) =>
        Assert.Contains(
            message, Assert.Throws<InputException>(() => LoadWithTable(TableFile(formula, bounds))).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("größe", "GRÖSSE")]
    [InlineData("gro\u0308ße", "Gro\u0308ße")]
    public void A_heading_is_found_in_another_case_with_its_accents(string name, string heading) =>
        Assert.Equal(7, Row(LoadWithTable(TableFile($"t.{name}[1]"), $"{heading}\n7"), 1)[0]);

    [Fact]
    public void A_stray_byte_in_UTF8_is_named_rather_than_taken_for_a_code_page()
    {
        File.WriteAllBytes(_scratch.PathOf("t.csv"), [.. "größe\n"u8, 0xFF]);
        var path = _scratch.Write("p.toml", TableFile("1"));

        Assert.Contains("t.csv:2:1: This is not UTF-8", Unresolved(path), StringComparison.Ordinal);
    }

    [Fact]
    public void A_table_without_rows_gives_empty_ranges() =>
        Assert.Equal(0, Row(LoadWithTable(TableFile("sum(t.low) + sum(t.low[i] for i in 1..rows(t))"), "low,high\n"), 1)[0]);

    [Fact]
    public void Tables_travel_with_the_source_and_loading_opens_no_file()
    {
        var table = _scratch.Write("t.csv", Csv);
        var source = ProblemSource.Resolve(_scratch.Write("p.toml", TableFile("sum(t.low)")), null, null);

        Assert.Contains("came without t.csv", Assert.Throws<InputException>((source with { Files = SourceFiles.None }).Load).Message);
        File.Delete(table);
        Assert.Equal(6, Row(source.Load().Problem, 1)[0]);
    }

    [Theory]
    [InlineData(1252, "größe", "'t.csv'")]
    [InlineData(1251, "цена", "{ file = 't.csv', encoding = 'windows-1251' }")]
    public void A_table_may_be_in_a_legacy_code_page(int codePage, string heading, string entry)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage)!;
        File.WriteAllBytes(_scratch.PathOf("t.csv"), encoding.GetBytes($"{heading}\n7"));
        var path = _scratch.Write("p.toml", TableFile($"t.{heading}[1]").Replace("'t.csv'", entry, StringComparison.Ordinal));

        Assert.Equal(7, Row(ProblemSource.Resolve(path, null, null).Load().Problem, 1)[0]);
    }

    [Fact]
    public void A_problem_file_in_a_legacy_code_page_is_read_only_where_that_cannot_change_it()
    {
        var path = _scratch.PathOf("p.toml");
        File.WriteAllBytes(path, Encoding.Latin1.GetBytes("# größe\n" + Minimize("a")));
        Assert.Equal(2, Row(ProblemSource.Resolve(path, null, null).Load().Problem, Point)[0]);

        File.WriteAllBytes(path, Encoding.Latin1.GetBytes("name = '# größe'\n" + Minimize("a")));
        Assert.Contains("Save the file as UTF-8", Unresolved(path), StringComparison.Ordinal);
    }

    private static string Unresolved(string path) => Assert.Throws<InputException>(() => ProblemSource.Resolve(path, null, null)).Message;
}
