using ClusterEma.Registry;

namespace ClusterEma.Core.Tests.Runs;

/// <summary>Constraints that are checked first, the second evaluation of the best point, and known points.</summary>
public sealed class CostlyProblemTests
{
    private readonly List<double[]> _calls = [];

    public static TheoryData<string> Algorithms { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name), "auto,de"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_point_that_breaks_a_constraint_costs_no_call_and_no_budget_however_the_run_is_driven(string algorithm)
    {
        var problem = Bowl(5).SubjectTo("sum", x => x.Sum(), Limit.AtMost(5)).SubjectTo("first", Limit.AtLeast(0.1)).AsCostly();
        var options = new RunOptions { Algorithm = algorithm, Seed = 2, Islands = 2, Evaluations = 600, MigrationInterval = 37 };

        var result = new PlainLoop(problem, options).Result();

        Assert.Equal((600, 600, true), (result.Evaluations, _calls.Count, result.Best!.IsFeasible));
        Assert.All(_calls, call => Assert.InRange(call.Sum(), 0, 5));
        Assert.Equal(result.Best.ToArray(), _calls[^1]);
        Assert.Empty(result.Warnings);
        var cut = new PlainLoop(problem, options) { RestoresEveryEpoch = true, StepSize = count => Math.Min(count, 3) }.Result();
        Assert.Equal(result.Fingerprint(), cut.Fingerprint());
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            var asked = run.Ask();
            run = AskTell.Restore(run.Save(), problem, options);
            run.Tell(asked.Select(Respond));
        }

        Assert.Equal(result.Fingerprint(), run.Result.Fingerprint());
    }

    [Theory]
    [InlineData("flat", 5)]
    [InlineData("curved", 5)]
    [InlineData("tiny", 5 * 1.99 * 1.99)]
    [InlineData("ordered", 0.5)]
    public void The_default_search_converges_onto_such_a_boundary(string kind, double optimum)
    {
        var problem = kind switch
        {
            "flat" => Bowl(5).SubjectTo("sum", x => x.Sum(), Limit.AtMost(5)),
            "curved" => Bowl(5).SubjectTo("ball", x => x.Sum(value => value * value), Limit.AtMost(5)),
            "tiny" => Bowl(5).SubjectTo("sum", x => x.Sum(), Limit.AtMost(0.05)),
            _ => Bowl(5).SubjectTo("a", x => x[1] - x[0], Limit.AtLeast(0.5)).SubjectTo("b", x => x[2] - x[1], Limit.AtLeast(0.5)),
        };

        Assert.All(Enumerable.Range(1, 10), seed => Assert.Equal(
            optimum, new PlainLoop(problem.AsCostly(), new RunOptions { Seed = seed, Evaluations = 250 }).Result().Best!.Value, 1e-4));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("ema")]
    [InlineData("random")]
    public void Where_nothing_satisfies_it_the_run_ends_without_a_call_and_names_the_constraint(string algorithm)
    {
        var problem = Bowl(3).SubjectTo("sum", x => x.Sum(), Limit.AtMost(-1)).AsCostly();

        var result = new PlainLoop(problem, new RunOptions { Algorithm = algorithm, Seed = 1, StartingPoints = [[1, 1, 1]] }).Result();

        Assert.Equal((StopReason.Infeasible, 0, 0, null), (result.Stop, result.Evaluations, _calls.Count, result.Best));
        Assert.Contains("broke 'sum' by 1", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Of_constraints_that_contradict_each_other_it_names_the_least_that_any_point_missed_them_by()
    {
        var problem = Bowl(3).SubjectTo("low", x => x.Sum(), Limit.AtMost(3)).SubjectTo("high", x => x.Sum(), Limit.AtLeast(4)).AsCostly();

        var warning = Assert.Single(new PlainLoop(problem, new RunOptions { Seed = 1, Evaluations = 300 }).Result().Warnings);

        Assert.Matches(@"broke '(low|high)' by (0\.\d+|1)\.", warning);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_region_that_works_is_found_by_every_algorithm_however_the_run_is_driven(string algorithm)
    {
        // It works in a twenty-fourth of its box.
        var problem = Problem.Minimize(x => x.Order().SequenceEqual(x) ? x.Sum() : double.NaN, Variable.Continuous("x", 0, 5).Repeat(4));
        Assert.All(Enumerable.Range(1, 8), seed =>
        {
            var options = new RunOptions { Algorithm = algorithm, Seed = seed, Evaluations = 300, MigrationInterval = 37 };

            var result = new PlainLoop(problem.AsCostly(), options).Result();

            Assert.NotNull(result.Best);
            var cut = new PlainLoop(problem.AsCostly(), options) { RestoresEveryEpoch = true, StepSize = count => Math.Min(count, 3) };
            Assert.Equal(result.Fingerprint(), cut.Result().Fingerprint());
        });
    }

    [Theory]
    [InlineData(null)]
    [InlineData(-0.5)]
    public void A_lucky_value_is_replaced_by_the_last_call_with_a_warning(double? target)
    {
        var problem = Problem.Minimize(x => Respond(x).Value - (_calls.Count == 27 ? 100 : 0), Variable.Continuous("x", 0, 5)).AsCostly();

        var result = new PlainLoop(problem, new RunOptions { Seed = 1, Evaluations = 90, Target = target }).Result();

        Assert.Equal(_calls[26], _calls[^1]);
        Assert.Equal((_calls.Count, Math.Pow(_calls[26][0] - 2, 2)), (result.Evaluations, result.Best!.Value));
        Assert.Contains("evaluated again", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Known_points_are_never_paid_for_again_even_with_the_same_seed(string algorithm)
    {
        var (problem, options) = (Bowl(3), new RunOptions { Algorithm = algorithm, Seed = 1, Islands = 2, Evaluations = 120 });
        var first = new PlainLoop(problem, options).Result();
        Solution[] known = [.. _calls.Select(call => problem.Describe(call, new Response(call.Sum(x => (x - 2) * (x - 2)))))];
        _calls.Clear();

        var next = new PlainLoop(problem, options with { KnownPoints = known }) { RestoresEveryEpoch = true }.Result();

        Assert.Equal((120, 120), (next.Evaluations, _calls.Count));
        Assert.DoesNotContain(_calls[..^1], call => known.Any(point => point.ToArray().SequenceEqual(call)));
        Assert.InRange(next.Best!.Value, 0, first.Best!.Value);
    }

    [Fact]
    public void A_known_value_that_is_out_of_date_is_not_the_result()
    {
        var problem = Bowl(2);
        var options = new RunOptions { Seed = 1, Evaluations = 30, KnownPoints = [problem.Describe([4, 4], new Response(-1))] };

        var result = new PlainLoop(problem, options).Result();

        Assert.Equal(8, result.Best!.Value);
        Assert.Contains("out of date", Assert.Single(result.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_grid_that_is_known_whole_ends_the_run()
    {
        var problem = Problem.Minimize(Respond, Variable.Integer("n", 0, 3));
        var options = new RunOptions { Seed = 1, KnownPoints = [.. Enumerable.Range(0, 4).Select(n => problem.Evaluate(n))] };

        var result = new PlainLoop(problem, options).Result();

        Assert.Equal((StopReason.Stall, 1, 2), (result.Stop, result.Evaluations, result.Best!["n"]));
    }

    private Problem Bowl(int variables) => Problem.Minimize(Respond, Variable.Continuous("x", 0, 5).Repeat(variables));

    private Response Respond(Candidate x)
    {
        _calls.Add([.. x]);
        return new(x.Sum(value => (value - 2) * (value - 2))) { ["first"] = x[0] };
    }
}
