using System.Text.Json;
using ClusterEma.Json;
using ClusterEma.Runs;
using CsCheck;

namespace ClusterEma.Core.Tests.Fronts;

public sealed class TradeOffTests
{
    private static readonly Goal[] Two = [Goal.Minimize("a"), Goal.Minimize("b")];

    public static TheoryData<string, long, int?> Searches { get; } = new()
    {
        { "auto", 6000, null }, { "auto", 6000, 20 }, { "auto", 90, null }, { "surrogate", 90, 6 }, { "ema-pareto", 3000, null },
        { "nsga2", 3000, null }, { "nsga2", 3000, 150 },
    };

    // Its front is the line between the two centres: √a + √b = 5.
    private static Problem Centres(double unit = 1) => Problem.TradeOff(
        Two,
        x => new Response(
            x.Sum(own => Math.Pow(own - 1, 2)), unit * (Math.Pow(x[0] - 4, 2) + Math.Pow(x[1] + 3, 2) + Math.Pow(x[2] - 1, 2))),
        Variable.Continuous("x", -9, 7).Repeat(3));

    private static Problem Mixed(int objectives, int salt) => Problem.TradeOff(
        Enumerable.Range(0, objectives).Select(j => (salt >> j) % 2 == 0 ? Goal.Minimize($"f{j}") : Goal.Maximize($"f{j}")),
        x => Enumerable.Range(1, objectives)
            .Select(j => Math.Pow(10, j) * x.Select((own, i) => Math.Sin((own * j) + i + salt)).Sum()).ToArray()
            is var values && x["n"] == 3 ? new(values[0], double.NaN, values[2..]) : new Response(values[0], values[1], values[2..]),
        Variable.Continuous("x", 0, 2).Repeat(2), Variable.Integer("n", 0, 5), Variable.Choice("c", "p", "q", "r"),
        Variable.Log("l", 0.1, 9),
        Variable.Permutation("o", 1 + (salt % 4)), Variable.Unbounded("u", 1, min: 0))
        .SubjectTo("sum", x => x[0] + x[1] + x["u"], salt % 3 == 0 ? Limit.EqualTo(2) : Limit.AtMost(3));

    private static string[] Algorithms => ["auto", "ema-pareto", "nsga2", "random", "ema-pareto,nsga2"];

    [Fact]
    public void No_reported_point_is_dominated_infeasible_or_other_than_it_says() =>
        Gen.Select(Gen.Int[2, 8], Gen.Int[0, 999], Gen.Int[0, 4].Select(i => Algorithms[i]), Gen.Int[2, 3]).Sample(
            (objectives, salt, algorithm, islands) =>
            {
                var problem = Mixed(objectives, salt);
                var options = new RunOptions { Algorithm = algorithm, Islands = islands, Evaluations = 6500, Seed = salt, FrontSize = 20 };

                var result = new PlainLoop(problem, options).Result();

                Assert.InRange(result.Front.Count, salt % 3 == 0 && algorithm is "nsga2" or "random" ? 0 : 1, 20);
                Assert.True(result.Front.Count == 0 ? !result.Best!.IsFeasible : result.Front.Contains(result.Best));
                foreach (var point in result.Front)
                {
                    var again = problem.Evaluate(point.ToArray());
                    Assert.True(again.IsFeasible);
                    Assert.Equal(again.Values, point.Values);
                    Assert.Single(
                        result.Front, other => problem.Signs.Select((sign, j) => sign * (other.Values[j] - point.Values[j])).Max() <= 0);
                }
            },
            iter: 25,
            seed: "0000000000003");

    [Theory]
    [MemberData(nameof(Searches))]
    public void Restoring_at_every_epoch_or_asking_and_telling_gives_the_same_front(string algorithm, long budget, int? parallel)
    {
        var problem = Centres().SubjectTo("circle", x => (x[0] * x[0]) + x[2], Limit.EqualTo(6));
        var options =
            new RunOptions { Algorithm = algorithm, Evaluations = budget, Islands = 2, Seed = 4, Parallel = parallel, Stall = 5000 };
        var expected = Text(new PlainLoop(problem, options).Result());

        var run = new AskTell(problem, options);
        for (var step = 0; !run.IsDone; step++)
        {
            var asked = run.Ask();
            run = step % 29 == 3 ? AskTell.Restore(run.Save(), problem, options) : run;
            run.Tell(asked.Select(point => problem.Evaluate(point).Values).Select(values => new Response(values[0], values[1])));
        }

        Assert.Equal(expected, Text(new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result()));
        Assert.Equal(expected, Text(run.Result));
        Assert.Equal(expected, Text(ResultJson.ReadResult(JsonDocument.Parse(expected).RootElement)));
    }

    [Theory]
    [InlineData("auto", 20_000, 1, 1e-6)]
    [InlineData("auto", 20_000, 4, 1e-6)]
    [InlineData("ema-pareto", 20_000, 3, 0.01)]
    [InlineData("nsga2", 20_000, 1, 0.01)]
    [InlineData("auto", 150, 1, 0.5)]
    public void The_front_lies_on_the_true_one_and_reaches_its_ends_in_any_units(string algorithm, long budget, int islands, double end)
    {
        var result =
            new PlainLoop(Centres(1e9), new() { Algorithm = algorithm, Evaluations = budget, Islands = islands, Seed = 1 }).Result();

        Assert.All(result.Front, point => Assert.InRange(Math.Sqrt(point.Values[0]) + Math.Sqrt(point.Values[1] / 1e9), 5 - 1e-9, 5.3));
        Assert.InRange(result.Front[0].Values[0] + (result.Front[^1].Values[1] / 1e9), 0, end);
        Assert.Equal(6.25, result.Best!.Value, budget < 1000 ? 1.5 : 0.3);
    }

    [Fact]
    public void What_the_search_of_the_middle_learns_reaches_the_whole_front()
    {
        // All of the front has the same 39 further values, and the budget is too short to drive the ends.
        static double Distance(IEnumerable<double> x) => x.Skip(1).Select((own, i) => Math.Pow(own - (0.2 + (i / 60.0)), 2)).Sum();
        var problem = Problem.TradeOff(
            Two, x => new Response(x[0] + Distance(x), Math.Pow(1 - x[0], 2) + Distance(x)), Variable.Continuous("x", 0, 1).Repeat(40));
        double MedianDistance(string algorithm) =>
            new PlainLoop(problem, new() { Algorithm = algorithm, Evaluations = 2500, Seed = 1 }).Result().Front
                .Select(point => Distance(point.ToArray())).Order().ToList() is var distances ? distances[distances.Count / 2] : 0;

        Assert.True(MedianDistance("auto") < MedianDistance("ema-pareto") / 100);
    }

    [Fact]
    public void Trades_keep_a_curved_equality()
    {
        var problem = Problem.TradeOff(Two, x => new Response(x[0], x[1]), Variable.Continuous("x", -2, 3).Repeat(3))
            .SubjectTo("sphere", x => x.Sum(own => own * own), Limit.EqualTo(1));

        var front = new PlainLoop(problem, new() { Algorithm = "ema-pareto", Evaluations = 20_000, Seed = 1 }).Result().Front;

        Assert.Equal(100, front.Count);
        Assert.All(front, point => Assert.Equal(1, double.Hypot(point.Values[0], point.Values[1]), 0.01));
    }

    [Fact]
    public void A_stall_ends_the_run_once_the_hypervolume_has_levelled_off()
    {
        var run = new PlainLoop(Centres(), new() { Evaluations = 1_000_000, Islands = 1, Stall = 3000, Seed = 1 }).Run();
        var (result, curve) = (run.Result("", run.Stop, 0), run.History.Improvements.Select(at => -at.Fitness.Cost).ToList());

        Assert.Equal(StopReason.Stall, result.Stop);
        Assert.InRange(result.Evaluations, 3500, 100_000);
        Assert.Equal(result.FrontScore!.Hypervolume, curve[^1], 1e-4);
        Assert.True(curve[0] < curve[^1]);
    }

    [Fact]
    public void A_front_that_is_given_as_the_start_comes_back_exactly_also_on_a_log_scale()
    {
        var problem = Problem.TradeOff(Two, x => new Response(x[0], 1 / x[0]), Variable.Log("x", 0.1, 10));
        double[][] points = [.. Enumerable.Range(1, 150).Select(i => new[] { 0.1 + (i / 17.0) })];

        var options = new RunOptions { StartingPoints = points, Evaluations = 150, FrontSize = 200 };
        var result = new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result();

        Assert.Equal(points, result.Front.Select(point => point.ToArray()));
    }

    [Fact]
    public void Without_a_feasible_point_the_front_is_empty_and_the_best_is_the_least_violation()
    {
        var result =
            new PlainLoop(Centres().SubjectTo("never", x => x[0], Limit.AtLeast(8)), new() { Evaluations = 3000, Seed = 1 }).Result();

        Assert.Empty(result.Front);
        Assert.Equal(1, result.Best!.Violation, 1e-3);
    }

    [Fact]
    public void What_makes_no_sense_is_refused()
    {
        string Refusal(Problem problem, RunOptions options) => Assert.Throws<InputException>(() => Planner.Plan(problem, options)).Message;

        Assert.Contains("a target is one value", Refusal(Centres(), new() { Target = 1 }), StringComparison.Ordinal);
        Assert.Matches("cmaes searches for one.*ema-pareto, nsga2", Refusal(Centres(), new() { Algorithm = "nsga2,cmaes" }));
        Assert.Contains("lucky values", Refusal(Centres().AsNoisy(), new()), StringComparison.Ordinal);
        Assert.Contains("no front", Refusal(TestProblems.Sphere(2), new() { FrontSize = 5 }), StringComparison.Ordinal);
        Assert.Throws<InputException>(() => Problem.TradeOff([Two[0], Two[0]], Objective.External, Variable.Continuous("x", 0, 1)));

        var run = new AskTell(Centres());
        var mistake = Assert.Throws<InputException>(() => run.Tell(run.Ask().Select(_ => 1.0)));
        Assert.Contains("has 2 objectives", mistake.Message, StringComparison.Ordinal);
    }

    private static string Text(RunResult result)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            ResultJson.Write(json, result);
        }

        return System.Text.Encoding.UTF8.GetString(bytes.ToArray());
    }
}
