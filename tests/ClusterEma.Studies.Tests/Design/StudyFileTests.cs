using ClusterEma.Studies.Design;

namespace ClusterEma.Studies.Tests.Design;

public sealed class StudyFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Sizes_shifts_budgets_and_parameters_go_only_where_they_apply()
    {
        var own = _scratch.Write("own.toml", "minimize = 'x'\n[variables]\nx = { min = 0, max = 1 }");
        var plan = StudyPlan.Of(Read("""
            problems = ["sphere", "Sphere", "bearing", "own.toml"]
            dimensions = [2, 5]
            algorithms = ["de", "ema+de"]
            evaluations_per_variable = 100
            centre_bias = true
            out = "results"
            set = { ema.population = 30 }
            """));

        Assert.Equal(
            [
                ("sphere", 200, null), ("sphere", 200, 1), ("sphere", 500, null), ("sphere", 500, 1),
                ("bearing", 1000, null), (own, 100, null),
            ],
            plan.Rows.Select(row => (row[0].Case.Source.Name, row[0].Options.Evaluations!.Value, row[0].Case.Source.Shift)));
        Assert.Equal(
            ["--algorithm de --evaluations 200", "--algorithm ema,de --set ema.population=30 --evaluations 200"],
            plan.Rows[0].Select(cell => cell.CommandFor(1)["ema run sphere --dim 2 ".Length..^" --seed 1".Length]));
        Assert.Equal(_scratch.PathOf("results"), plan.Folder);
    }

    [Fact]
    public void An_entrants_own_parameters_go_over_the_studys_and_each_spelling_enters_once()
    {
        var plan = StudyPlan.Of(Read("""
            problems = "sphere"
            algorithms = ["de", "de:f=0.8:cr=2e-1", "DE: cr = 0.2 :f=.8", "ema+de:population=1e+2:de.population=9"]
            out = "results"
            set = { de.f = 0.4 }
            """));

        Assert.Equal(
            [
                ("de", "de --set de.f=0.4"),
                ("de:cr=0.2:f=0.8", "de --set de.cr=0.2 --set de.f=0.8"),
                ("ema+de:de.population=9:population=100", "ema,de --set de.f=0.4 --set de.population=9 --set ema.population=100"),
            ],
            plan.Rows[0].Select(cell => (cell.Algorithm, cell.CommandFor(1).Split("--algorithm ")[1][..^" --seed 1".Length])));
    }

    [Fact]
    public void Two_entrants_that_come_to_the_same_runs_are_refused()
    {
        var study = Read("problems = 'sphere'\nalgorithms = ['de', 'ema', 'de:f=0.8']\nout = 'o'\nset = { de.f = 0.8 }");

        var error = Assert.Throws<InputException>(() => StudyPlan.Of(study));

        Assert.Equal(("algorithms", "de and de:f=0.8 make the same runs. Leave one out."), (error.Option, error.Message));
    }

    [Fact]
    public void A_study_takes_a_number_of_points_in_flight_and_none_that_depends_on_the_machine()
    {
        const string Study = "problems = 'sphere'\nalgorithms = 'de'\nout = 'o'\n";

        Assert.Contains("--parallel 20 --async", StudyPlan.Of(Read($"{Study}parallel = 20\nasync = true")).Cells.Single().Setup);
        Assert.All(["parallel = 'all'", "async = true"], line =>
            Assert.Equal("parallel", Assert.Throws<InputException>(() => StudyPlan.Of(Read(Study + line))).Option));
    }

    [Theory]
    [InlineData("ema", 12)]
    [InlineData("seto", 32)]
    [InlineData("cec2017", 29)]
    [InlineData("bbob", 24)]
    [InlineData("lsgo", 15)]
    [InlineData("stand", 3)]
    public void A_suite_stands_for_its_problems(string suite, int count) =>
        Assert.Equal(count, StudyPlan.Of(Read($"suite = '{suite}'\nalgorithms = 'de'\nshift = 1\nout = 'o'")).Rows.Count);

    [Theory]
    [InlineData("runs = 3\nalgorithms = ['de', 'cmeas']", ":2:21:", "cmaes")]
    [InlineData("problems = ['sphere', 'rastrign']", ":1:23:", "rastrigin")]
    [InlineData("problems = ['enginering']", ":1:13:", "engineering")]
    [InlineData("algorithms = ['de', 'de:c1=2']", ":1:21:", "'c1' is not a parameter of de")]
    [InlineData("algorithms = ['de:f=7']", ":1:15:", "from 0 to 2, not 7")]
    [InlineData("algorithms = ['de:']", ":1:15:", "KEY=VALUE")]
    [InlineData("problems = []", ":1:12:", "empty")]
    [InlineData("rnus = 3", ":1:1:", "runs")]
    [InlineData("runs = 0", ":1:8:", "0 is outside 1 to")]
    [InlineData("alpha = 5", ":1:9:", "between 0 and 1")]
    [InlineData("centre_bias = 1", ":1:15:", "true or false")]
    [InlineData("evaluations = 5\nevaluations_per_variable = 5", ":2:1:", "exclude")]
    [InlineData("minimize = 'x'", ":1:1:", "problem file")]
    public void A_mistake_has_its_line_and_column(string text, string place, string cause)
    {
        var message = Assert.Throws<InputException>(() => Read(text)).Message;

        Assert.Contains(cause, message.Split($"study.toml{place}")[1], StringComparison.Ordinal);
    }

    private StudyDefinition Read(string text) => StudyFile.Read(_scratch.Write("study.toml", text)).Definition;
}
