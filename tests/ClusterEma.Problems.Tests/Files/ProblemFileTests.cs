using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;
using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Files;

public sealed class ProblemFileTests
{
    [Fact]
    public void The_example_has_its_published_cost_at_the_published_point()
    {
        var path = Repository.PathOf("examples/pressure-vessel.toml");
        var (problem, defaults) = ProblemFile.Parse(TextFile.Read(path, ProblemFile.MostBytes), path);
        var row = Row(problem, 0.8125, 0.4375, 42.0984456, 176.6365958);

        Assert.Equal("pressure-vessel", problem.Name);
        Assert.Equal(50_000, defaults.Evaluations);
        Assert.Equal(6059.714335, row[0], 1e-4);
        Assert.Equal((0.00954 * 42.0984456) - 0.4375, row[2]);
        Assert.Equal("volume >= 1296000", problem.Constraints[2].Name);
    }

    [Fact]
    public void Every_kind_of_variable_is_read()
    {
        var problem = Load("""
            name = "kinds"
            maximize = "n + rate + size + v[2] + if(wood[2] == 'oak', 100, 0)"
            tolerance = 0.5
            variables.n = { min = 1, max = 9, integer = true }
            variables.rate = { min = 1e-6, max = 1, log = true, integer = false }
            variables.size = { choices = [2, 4.5] }
            variables.v = { min = [0, 1], max = 5, step = 0.5 }
            variables.wood.choices = ["birch", "oak"]
            variables.wood.count = 2
            """);

        Assert.Equal(("kinds", Sense.Maximize, 0.5), (problem.Name, problem.Sense, problem.Tolerance));
        Assert.Equal("Integer Log Choice Stepped Choice", string.Join(' ', problem.Variables.Select(variable => variable.Kind)));
        Assert.Equal([1, 1, 1, 2, 2], problem.Variables.Select(variable => variable.Count));
        Assert.Equal(110, Row(problem, 3, 0.5, 4.5, 0, 2, 0, 1)[0]);
    }

    [Fact]
    public void Constraints_are_named_by_their_text_and_hold_at_or_below_zero()
    {
        var problem = Load("subject_to = ['1 <= a + b <= 3', 'a >= 7', 'a == b', 'x[i] <= 2*x[j] for i in 1..3 for j in i+1..3']\n"
            + Minimize("a"));

        Assert.Equal(
            ["1 <= a + b", "a + b <= 3", "a >= 7", "a == b", .. "12 13 23".Split().Select(p => $"x[i] <= 2*x[j] (i = {p[0]}, j = {p[1]})")],
            problem.Constraints.Select(constraint => constraint.Name));
        Assert.Equal("a == b", Assert.Single(problem.Constraints, constraint => constraint.IsEquality).Name);
        Assert.Equal([2, -4, 2, 5, -1, -3, -5, -4], Row(problem, Point));
    }

    [Fact]
    public void The_run_table_takes_the_options_of_the_command_line()
    {
        const string Run = "[run]\nalgorithm = ['ema', 'ema']\nmigration_interval = 1e3\ntime = '90s'\nset = { a = 1, ema.b = 0.5 }\n";
        var defaults = ProblemFile.Parse(Minimize("a") + Run, "p.toml").Defaults;

        Assert.Equal(("ema,ema", 1000, TimeSpan.FromSeconds(90)), (defaults.Algorithm, defaults.MigrationInterval, defaults.Time));
        Assert.Equal((1, 0.5), (defaults.Parameters["a"], defaults.Parameters["ema.b"]));
        Assert.Equal(7, ProblemFile.Parse(Minimize("a") + "[run]\nmigration-interval = 7", "p.toml").Defaults.MigrationInterval);
    }

    [Fact]
    public void Variables_may_have_tables_of_their_own_in_any_order()
    {
        var problem = Load(
            "minimize = 'a - b + c'\n[variables.a]\nmin = 0\nmax = 9\n[let]\nc = 1\n"
            + "m = [\n[1]\n,\n[1]\n]\n[variables.b]\nmin = 0\nmax = 9");

        Assert.Equal(4, Row(problem, 5, 2)[0]);
    }
}
