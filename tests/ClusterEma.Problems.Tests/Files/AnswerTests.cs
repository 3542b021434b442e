using ClusterEma.Problems.Files;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Tests.Files;

/// <summary>Several objectives, fits, starts and named values in problem files.</summary>
public sealed class AnswerTests
{
    private const string Data = "[data]\nd = 'd.csv'\n";
    private const string Line = "[variables]\na = { start = 1 }\nb = { start = 1, min = 0 }\n";

    private static LoadedProblem Load(string text, FileRules rules = FileRules.Current) => ProblemFile.Parse(
        text, "p.toml", new SourceFiles([new("d.csv", "name,t,y,error\nNorth,1,3,1\nSouth,2,5,2\nWest,4,8,0.5\n")]), rules: rules);

    [Fact]
    public void Objectives_come_in_order_with_those_of_minimize_first_beside_constraints_of_measured_size()
    {
        var problem = Load($"maximize = 'a*b'\nminimize = ['a', 'a + b']\nsubject_to = ['a <= 1', 'a/1e4 == b/1e4']\n{Line}").Problem;

        var point = problem.Evaluate(2, 2.001);

        Assert.Equal([Goal.Minimize("a"), Goal.Minimize("a + b"), Goal.Maximize("a*b")], problem.Goals);
        Assert.Equal([2, 2 + 2.001, 2 * 2.001], point.Values);
        Assert.Equal([(1, false), (0, false)], point.Constraints.Select(one => (Math.Round(one.Value), one.IsSatisfied)));
    }

    [Fact]
    public void A_fit_sums_its_weighted_squares_and_draws_against_the_column_of_its_model()
    {
        var loaded = Load(
            $"fit = 'd.y[i] ~ m[i] for i in 1..rows(d)'\nsigma = 'd.error[i]'\n{Data}{Line}[let]\nm = 'a + b*d.t[i] for i in 1..rows(d)'");

        var point = loaded.Problem.Evaluate(1, 1);
        var curve = loaded.CurveAt!(point)!;

        Assert.Equal(1 + 1 + 36, point.Value);
        Assert.Equal(("t", "y"), (curve.XName, curve.YName));
        Assert.Equal([[1, 2, 4], [3, 5, 8], [2, 3, 5]], [curve.X, curve.Observed, curve.Model]);
    }

    [Theory]
    [InlineData("sum((d.y[i] - a - b*d.t[i])^2 for i in 1..rows(d))", 3)]
    [InlineData("sqrt(sum((d.y[i] - a)^2 / d.error[i]^2 for i in 1..3) / 3)", 3)]
    [InlineData("100*(b - a^2)^2 + (1 - a)^2 + 7", 2)]
    [InlineData("total", 4)]
    [InlineData("a^2 - b^2", 0)]
    [InlineData("a^2 + b", 0)]
    [InlineData("b*a^2", 0)]
    [InlineData("-2*a^2", 0)]
    [InlineData("1/a^2", 0)]
    public void A_plain_sum_of_squares_shows_its_residuals_and_keeps_its_value(string objective, int residuals)
    {
        var text = $"minimize = '{objective}'\n{Data}{Line}[let]\ntotal = 'sum((a*i - b*j)^2 for i in 1..2 for j in 1..2)'";
        var (problem, released) = (Load(text).Problem, Load(text, FileRules.First).Problem);
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Model.Outputs(1, problem.Layout);

        evaluator.Evaluate(Model.Points.Single([0.3, 1.7]), outputs);

        Assert.Equal((residuals, 0, false), (problem.Residuals, released.Residuals, problem.IsFit));
        Assert.Equal(released.Evaluate(0.3, 1.7).Value, outputs.Value(0));
        var sum = outputs.Residuals(0).ToArray().Sum(residual => residual * residual);
        var expected =
            objective[..3] switch { "sqr" => Math.Pow(outputs.Value(0), 2), "100" => outputs.Value(0) - 7, _ => outputs.Value(0) };
        Assert.Equal(residuals > 0 ? expected : 0, sum, 1e-9);
    }

    [Fact]
    public void Lets_that_change_are_named_values_and_elements_take_the_names_of_their_rows()
    {
        var point = Load($"minimize = 'sum(cost)'\n{Data}[variables]\np = {{ min = 0, max = 'd.y' }}\n[let]\nn = 'rows(d)'\n"
            + "most = 'sum(d.y)'\ncost = 'p[i]*d.t[i] for i in 1..n'\nlevel = 'p[1]*k for k in 0..1'").Problem.Evaluate(1, 2, 3);

        Assert.Equal("p[South]", point.Variables[0].Title(1));
        Assert.Equal(
            [("cost[North]", 1), ("cost[South]", 4), ("cost[West]", 12), ("level[0]", 0), ("level[1]", 1)],
            point.Outputs.SelectMany(output => output.Numbers.Select((number, i) => (output.Title(i), number))));
    }

    [Fact]
    public void Every_kind_of_variable_takes_a_start_which_the_run_evaluates_first()
    {
        var problem = Load($"minimize = 'a[1]'\n{Data}[variables]\na = {{ start = 'd.t' }}\nn = {{ start = 7, integer = true }}\n"
            + "s = { start = 0.3, step = 0.1 }\nl = { start = 2e-3, log = true }\nc = { choices = ['x', 'y'], start = 'y' }\n"
            + "o = { permutation = 3, start = [3, 1, 2] }\nm = { min = 0, max = 9, count = 2, start = 4 }").Problem;

        Assert.Equal([1, 2, 4, 7, 0.3, 2e-3, 1, 3, 1, 2, 4, 4], new PlainLoop(problem, new() { Evaluations = 1 }).Result().Best!.ToArray());
    }

    [Theory]
    [InlineData("fit = 'd.y[i] - a for i in 1..3'", "A fit has ~ between")]
    [InlineData("fit = 'd.y[1] ~ a'", "needs the range of its observations")]
    [InlineData("fit = 'i ~ a for i in 1..200000'", "at most 100,000 observations")]
    [InlineData("fit = 'd.y[i] ~ a for i in 1..3'\nsigma = 'd.t[i] - 2'", "'sigma' must be above 0, but is -1 (i = 1)")]
    [InlineData("fit = 'd.y[i] ~ a for i in 1..3'\nsigma = 'b'", "cannot depend on a variable")]
    [InlineData("fit = 'd.y[i] ~ a for i in 1..3'\nminimize = 'a'", "Give 'fit' or 'minimize', not both")]
    [InlineData("minimize = 'a'\nsigma = 2", "'sigma' belongs to a 'fit'")]
    [InlineData("minimize = 'a ~ b'", "It belongs once in 'fit'")]
    [InlineData("minimize = []", "needs an objective")]
    [InlineData("minimize = 'a'\nmaximize = 'a'", "'a' is given twice")]
    public void A_mistake_is_named_with_its_place(string top, string expected) =>
        Assert.Matches($@"^p\.toml:\d+:\d+: .*{System.Text.RegularExpressions.Regex.Escape(expected)}",
            Assert.Throws<InputException>(() => Load($"{top}\n{Data}{Line}")).Message);

    [Fact]
    public void A_log_of_a_trade_off_starts_a_run_from_its_front()
    {
        var problem = Load($"minimize = 'a'\nmaximize = 'b'\n{Line}").Problem;
        const string Log = "a,b,a,b,(feasible),(failure)\n1,1,1,1,true,\n2,1,2,1,true,\n3,5,3,5,true,\n9,9,,,false,crashed\n";

        Assert.Equal([[1, 1], [3, 5]], StartFile.Parse(Log, "log.csv", problem));
        Assert.Equal(3, StartFile.ParseKnown(Log, "log.csv", problem).Length);
    }

    [SkippableFact]
    public void The_reference_sets_of_NIST_reach_their_certified_sums_and_errors_from_both_starts()
    {
        var sets = NistSet.ReadAll(Repository.Shared("reference/nist"));
        var options = new RunOptions { Evaluations = 12_000, Seed = 1, Parameters = new Dictionary<string, double> { ["surrogate"] = 0 } };

        Assert.Equal(27, sets.Length);
        Assert.Empty(
            from set in sets
            from start in Enumerable.Range(0, 2)
            let best = new PlainLoop(set.FromStart(start), options).Result().Best
            where !set.HasSum(best) || !set.HasErrors(best)
            select (set.Name, start));
    }
}
