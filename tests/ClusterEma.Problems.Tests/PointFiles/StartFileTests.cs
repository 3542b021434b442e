using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Tests.Files;

namespace ClusterEma.Problems.Tests.PointFiles;

public sealed class StartFileTests
{
    private const string File = """
        minimize = "sum(x)"
        [variables]
        wood = { choices = ["oak", "birch"] }
        x = { min = 0, max = 9, step = 0.5, count = 2 }
        fixed = { min = 4, max = 4 }
        """;

    private const string Header = "wood,x[1],x[2]\n";

    [Theory]
    [InlineData(Header + "birch,1.5,2")]
    [InlineData("Designs\r\n\r\nvalue;X [2];X [1];Wood\r\nNaN;2;1,5;Birch\r\n")]
    [InlineData("""{"stop": "time", "best": {"variables": {"wood": "birch", "x": [1.5, 2], "fixed": 4}}}""")]
    [InlineData("""[{"wood": "birch", "x": [1.5, 2]}]""")]
    public void A_table_or_JSON_gives_the_values_in_the_order_of_the_problem(string text) =>
        Assert.Equal([[1, 1.5, 2, 4]], StartFile.Parse(text, "s", Samples.Load(File)));

    [Theory]
    [InlineData(Header + "oak,1,2\n\noak,1,10", "s: row 4, column C ('x[2]'): x[2] = 10 is outside 0 to 9.")]
    [InlineData(Header + "oak,1.2,2", "s: row 2, column B ('x[1]'): x[1] = 1.2 is not on the grid")]
    [InlineData(Header + "oak,,2", "s: row 2, column B ('x[1]'): The cell is empty")]
    [InlineData(Header + "brich,1,2", "s: row 2, column A ('wood'): There is no choice 'brich'. Did you mean 'birch'?")]
    [InlineData("wood,x[1]\noak,1", "s: The header in row 1 has no column 'x[2]'.")]
    [InlineData(Header, "s: There is no point.")]
    [InlineData("""[{"wood": "oak", "x": [1, 2]}, {"wood": "oak", "x": [1, 10]}]""", "s: Point 2: x[2] = 10 is outside")]
    public void A_bad_point_is_named(string text, string message) => Assert.StartsWith(message, Refusal(text), StringComparison.Ordinal);

    [Fact]
    public void Too_many_points_are_refused() => Assert.Contains(
        "the limits are", Refusal(Header + string.Concat(Enumerable.Repeat("oak,1,2\n", 10_001))), StringComparison.Ordinal);

    [Theory]
    [InlineData(",", 30_000)]
    [InlineData(";", 300)]
    public void A_log_gives_its_best_rows_that_fit_and_the_budget_takes_a_tenth(string separator, int count)
    {
        var problem = Samples.Load(
            "maximize = 'x'\nsubject_to = 'x <= 200'\n[variables]\nx = { min = 3, max = 1e5 }\nm = { choices = ['-5 C', '+20 C'] }");
        var rows = Enumerable.Range(0, count).Select(x => $"{x},'+20 C,{x},{x - 200},{(x <= 200 ? "TRUE" : "FALSE")},");
        string[] lines =
            ["\uFEFFx,m,(value),x <= 200,(feasible),(failure)", "7,'-5 C,,,false,It crashed.", .. rows, "200,'+20 C,200,0,true,", "9,'-5"];

        var points = StartFile.Parse(string.Join("\r\n", lines).Replace(",", separator, StringComparison.Ordinal), "s", problem);

        Assert.Equal(Enumerable.Range(101, 100).Reverse().Select(x => new double[] { x, 1 }), points);
        Assert.Equal(
            points.Take(5), Runs.Planner.Plan(problem, new RunOptions { StartingPoints = points, Evaluations = 50 }).StartingPoints);
    }

    [Fact]
    public void A_log_of_which_no_row_fits_names_the_first() => Assert.Equal(
        "s: No row of the log fits the problem. In row 2, x[2] = 10 is outside 0 to 9.",
        Refusal("wood,x[1],x[2],(value),(feasible),(failure)\noak,1,10,11,true,"));

    [Fact]
    public void The_start_file_of_a_problem_file_travels_with_it()
    {
        ProblemSource source;
        using (var scratch = new Scratch())
        {
            scratch.Write("s.csv", Header + "oak,1,2\nbirch,3,4");
            source = ProblemSource.Resolve(scratch.Write("p.toml", File + "\n[run]\nstart = 's.csv'"), null, null);
        }

        Assert.Equal([[0, 1, 2, 4], [1, 3, 4, 4]], source.Load().Defaults.StartingPoints);
    }

    private static string Refusal(string text) =>
        Assert.Throws<InputException>(() => StartFile.Parse(text, "s", Samples.Load(File))).Message;
}
