using System.Buffers;
using System.Text;
using ClusterEma.Model;
using ClusterEma.Problems.Code;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Files;

/// <summary>Permutations, matrices, recurrences and named constraints in problem files.</summary>
public sealed class DiscreteTests
{
    private const string Plan = """
        minimize = "sum(load) + 10*load[2, 1] + 100*order[1] + rows(load)*columns(load)"
        [variables]
        order = { permutation = 3 }
        load = { min = 0, max = [[1, 2, 3], [4, 5, 6]], integer = true }
        batch = { min = 16, max = 8192, integer = true, log = true }
        """;

    private const string PlanHeader = "order[1];order[2];order[3];load[1,1];load[1, 2];load[1,3];load[2,1];load[2,2];load[2,3];batch\n";

    private static readonly double[] PlanPoint = [3, 1, 2, 1, 0, 0, 4, 0, 2, 100];

    [Fact]
    public void A_point_is_read_from_JSON_and_CSV_and_reaches_formulas_programs_and_templates()
    {
        const string Json = """{"order":[3,1,2],"load":[[1,0,0],[4,0,2]],"batch":100}""";
        var (problem, line) = (Load(Plan), new ArrayBufferWriter<byte>());
        var places =
            new Dictionary<string, (Variable, int)> { ["order"] = (problem.Variables[0], 0), ["load"] = (problem.Variables[1], 3) };
        new LineFormat(problem.Variables, []).Write(line, PlanPoint);

        Assert.Equal(PlanPoint, PointJson.Parse(Json, problem));
        Assert.Equal(PlanPoint, StartFile.Parse(PlanHeader + string.Join(';', PlanPoint), "s.csv", problem).Single());
        Assert.Equal(7 + 40 + 300 + 6, Row(problem, PlanPoint)[0]);
        Assert.Equal(Json + "\n", Encoding.UTF8.GetString(line.WrittenSpan));
        Assert.Equal(["4"], Placeholder.Parse("{load[2, 1]}", places)!.Fill(PlanPoint));
        Assert.Equal(["3", "1", "2"], Placeholder.Parse("{order:d}", places)!.Fill(PlanPoint));
        Assert.Contains("takes 2 indices", Assert.Throws<InputException>(() => Placeholder.Parse("{load[4]}", places)).Message);
    }

    [Theory]
    [InlineData("""{"order":[3,1,3],"load":[[1,0,0],[4,0,2]],"batch":100}""", "order[1] and order[3] are both 3")]
    [InlineData("""{"order":[0,1,2],"load":[[1,0,0],[4,0,2]],"batch":100}""", "order[1] = 0 is outside 1 to 3")]
    [InlineData("""{"order":[3,1,2],"load":[1,0,0,4,0,2],"batch":100}""", "load needs an array of 2 rows, not 6")]
    [InlineData("""{"order":[3,1,2],"load":[[1,0,0],[4,0]],"batch":100}""", "load[2] needs an array of 3 values, not 2")]
    [InlineData("""{"order":[3,1,2],"load":[[1,0,0],[5,0,2]],"batch":100}""", "load[2,1] = 5 is outside 0 to 4")]
    [InlineData("""{"order":[3,1,2],"load":[[1,0,0],[4,0,2]],"batch":99.5}""", "batch = 99.5 is not on the grid")]
    [InlineData(PlanHeader + "3;1;1;1;0;0;4;0;2;100", "In row 2, order[2] and order[3] are both 1")]
    [InlineData("order[1];order[2];order[3];load[1,2];batch\n3;1;2;1;100", "has no column 'load[1,1]'")]
    public void A_point_that_the_variables_cannot_take_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => StartFile.Parse(text, "s", Load(Plan))).Message);

    [Theory]
    [InlineData("permutation = 3, min = 1", "cannot have both 'permutation' and 'min'")]
    [InlineData("permutation = [2, 3]", "Expected the number of items")]
    [InlineData("permutation = 100001", "it needs 1 to 100000")]
    [InlineData("min = 0, max = 1, count = []", "a list of up to 4")]
    [InlineData("min = 0, max = 1, count = [10000, 10000]", "more than 10,000,000 variables")]
    [InlineData("min = 0, max = [1, 2], count = [2, 2]", "has 2 x 2 values")]
    [InlineData("min = 0, max = [[1, 2], [3]]", "has 2 x 2 values")]
    [InlineData("min = 0, max = 9, integer = true, log = true", "a log scale needs min above 0")]
    [InlineData("min = 1, max = 9, integer = true, log = true, step = 2", "cannot have both 'integer' and 'step'")]
    public void A_mistake_in_a_variable_is_named(string entry, string message) =>
        Assert.Contains(message, Refusal($"minimize = \"1\"\n[variables]\nx = {{ {entry} }}"));

    [Fact]
    public void A_let_uses_its_own_earlier_elements()
    {
        Assert.Equal(2 + 10, Value("s[4]", "s = 'if(t == 1, a, s[t-1]) + x[t] for t in 1..4'"));
        Assert.Equal(20, Value("c[3, 3]", "c = 'if(i == 0 or j == 0, 1, c[i-1, j] + c[i, j-1]) for i in 0..3 for j in 0..3'"));
        Assert.Equal(2 * 1e6, Value("s[1000000]", "s = 'if(t == 1, 0, s[t-1]) + a for t in 1..1000000'"));
    }

    [Theory]
    [InlineData("s[t] + 1", "can use only those of its own elements that come earlier (t = 1)")]
    [InlineData("if(t < 4, s[t+1], 0)", "can use only those of its own elements that come earlier (t = 1)")]
    [InlineData("s[t-1]", "Index 0 of 's' is outside 1..4 (t = 1)")]
    [InlineData("sum(s)", "[let] has a cycle: s -> s")]
    public void It_cannot_use_the_others(string body, string message) =>
        Assert.Contains(message, Refusal(Minimize("s[1]", $"s = '{body} for t in 1..4'")));

    [Fact]
    public void A_later_element_that_a_variable_picks_fails_the_point_and_never_gives_the_last_point_s_value()
    {
        var problem = Load(Minimize("s[2]", "s = 'if(t == 1, b, s[a]) for t in 1..2'"));
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Outputs(2, problem.Layout);

        evaluator.Evaluate(Points.Single([1, .. Point[1..]]), outputs);
        evaluator.Evaluate(Points.Single(Point), outputs.From(1));

        Assert.Equal((3, double.NaN), (outputs.Value(0), outputs.Value(1)));
        Assert.Contains("come earlier", outputs.ErrorAt(1)!.Message);
    }

    [Fact]
    public void A_let_that_depends_on_no_variable_keeps_its_value_from_point_to_point()
    {
        var problem = Load(Minimize("k[3] * a + m[2]", "k = 'if(i == 1, 1, 2*k[i-1]) for i in 1..3'\nm = 'k[i] + b for i in 1..3'"));
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Outputs(2, problem.Layout);

        evaluator.Evaluate(Points.Single(Point), outputs);
        evaluator.Evaluate(Points.Single([5, 7, .. Point[2..]]), outputs.From(1));

        Assert.Equal((13, 29), (outputs.Value(0), outputs.Value(1)));
    }

    [Fact]
    public void Named_constraints_follow_the_others_under_their_names() => Assert.Equal(
        ["a <= 1", "balance", "x range, lower (i = 1)", "x range, upper (i = 1)", "x range, lower (i = 2)", "x range, upper (i = 2)"],
        Load($"subject_to = 'a <= 1'\n{Minimize("a")}\n[constraints]\nbalance = 'a == b'\n'x range' = '0 <= x[i] <= 5 for i in 1..2'")
            .Constraints.Select(constraint => constraint.Name));

    [Theory]
    [InlineData("2*a - b/3 + sum(w[i]^2 * s[i] for i in 1..2) * sqrt(sum(w))", true)]
    [InlineData("sum(if(i > 1, x[i], 5) for i in 1..4)", true)]
    [InlineData("a*b", false)]
    [InlineData("1/a", false)]
    [InlineData("max(a, 0)", false)]
    [InlineData("if(a > 0, a, b)", false)]
    [InlineData("w[a]", false)]
    [InlineData("prod(x)", false)]
    [InlineData("p[2]", false)]
    [InlineData("wood == 'oak'", false)]
    public void A_problem_is_linear_where_its_objective_and_its_constraints_are(string formula, bool isLinear)
    {
        const string Lets =
            "w = [1, 2]\ns = 'if(t == 1, 0, s[t-1]) + x[t] for t in 1..2'\np = 'if(t == 1, 1, p[t-1]) * x[t] for t in 1..2'";

        Assert.Equal(isLinear, ProblemFile.Parse(Minimize(formula, Lets), "p.toml").IsLinear);
        Assert.Equal(isLinear, ProblemFile.Parse($"subject_to = \"({formula}) <= 1\"\n{Minimize("a", Lets)}", "p.toml").IsLinear);
    }

    [Theory]
    [InlineData("permutation = 'rows(t)'", "abc")]
    [InlineData("permutation = 3", "abc")]
    [InlineData("permutation = 4", "")]
    [InlineData("min = 0, max = 1, count = [3, 'n']", "- abc")]
    public void Indices_are_named_as_the_rows_that_count_them(string entry, string names)
    {
        var loaded = ProblemFile.Parse(TableFile("1", entry, "n = 'rows(t)'"), "p.toml", new SourceFiles([new("t.csv", Csv)]));

        Assert.Equal(names, string.Join(' ', loaded.Problem.IndexNames.Single().Value.Select(own => string.Concat(own ?? ["-"]))));
    }

    // The optima are those of dynamic programs over all orders and all commitments.
    [Theory]
    [InlineData("route", 94.38463222751959)]
    [InlineData("commitment", 274_027)]
    public void An_example_is_solved(string name, double best) => AssertSolved(Repository.PathOf($"examples/{name}/{name}.toml"), best);

    [SkippableTheory]
    [InlineData("knapsack-heavy-item/knapsack", 5028)]
    [InlineData("assignment/binary", 247)]
    [InlineData("assignment/integer", 247)]
    [InlineData("integer-transport/integer", 2280)]
    [InlineData("tour/integer", 342)]
    public void A_reported_case_is_solved(string name, double best) => AssertSolved(Repository.Shared($"cases/{name}.toml"), best);

    // With default options. It stops at the optimum, which the search does not know.
    private static void AssertSolved(string path, double best)
    {
        var problem = ProblemSource.Resolve(path, null, null).Load().Problem;
        bool IsSolved(Evaluated? point) =>
            point is { Fitness: { IsFeasible: true, Cost: var cost } } && Math.Abs(Math.Abs(cost) - best) <= 1e-6 * best;

        var tracker = new PlainLoop(problem, new() { Seed = 1 }) { AfterEpoch = (run, _) => !IsSolved(run.Tally.Best) }.Run();

        Assert.True(IsSolved(tracker.Tally.Best), $"It ended at {tracker.Tally.Best?.Fitness}.");
    }
}
