using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Runs;

public sealed class RunTests
{
    private static readonly RunOptions Ema = new() { Algorithm = "ema", Seed = 3, Islands = 4, Evaluations = 40_000 };

    [Fact]
    public void Migration_changes_the_outcome()
    {
        string Outcome(RunOptions options) => new PlainLoop(TestProblems.Sphere(20), options).Result().Fingerprint();
        var isolated = Outcome(Ema with { Topology = Topology.None });
        Assert.Equal(isolated, Outcome(Ema with { Migrants = 0 }));
        var outcomes = Enum.GetValues<Topology>().Select(topology => Outcome(Ema with { Topology = topology, Islands = 6 }));
        Assert.Equal(6, outcomes.Distinct().Count());
    }

    [Fact]
    public void Isolated_islands_do_not_depend_on_the_length_of_epochs()
    {
        var isolated = Ema with { Topology = Topology.None, Evaluations = 4000 };
        var outcomes = new long[] { 1, 33, 5000 }.Select(interval =>
            new PlainLoop(TestProblems.Sphere(5), isolated with { MigrationInterval = interval }).Result());
        Assert.Single(outcomes.Select(result => result.Fingerprint()).Distinct());
    }

    [Fact]
    public void The_history_only_improves_and_ends_at_the_result()
    {
        var tracker = new PlainLoop(TestProblems.Sphere(20), Ema).Run();
        foreach (var curve in tracker.History.Islands.Append(tracker.History.Improvements))
        {
            Assert.InRange(curve.Count, 10, 1000);
            Assert.All(curve.Zip(curve.Skip(1)), pair => Assert.True(pair.Second.Fitness.Beats(pair.First.Fitness)));
            Assert.Equal(curve.OrderBy(milestone => milestone.Evaluations), curve);
        }

        Assert.Equal(tracker.Result("", null, 0).Best!.Value, tracker.History.Improvements[^1].Fitness.Cost);
    }

    [Theory]
    [InlineData(Sense.Minimize, 1)]
    [InlineData(Sense.Maximize, -1)]
    public void A_target_stops_the_run_in_the_users_sense(Sense sense, int sign)
    {
        var problem = TestProblems.Of(
            [Variable.Continuous("x", -9, 9).Repeat(3)], (x, _) => sign * TestProblems.SquaredDistance(x, 1), sense);
        var result = new PlainLoop(problem, Ema with { Target = sign * 0.01 }).Result();
        Assert.Equal(StopReason.Target, result.Stop);
        Assert.InRange(sign * result.Best!.Value, 0, 0.01);
        Assert.InRange(result.Evaluations, 1, 10_000);
    }

    [Fact]
    public void An_infeasible_point_does_not_reach_a_target()
    {
        var problem = TestProblems.Of([Variable.Continuous("x", 0, 1)], (_, g) => -(g[0] = 1), Sense.Minimize, new Constraint("never"));
        Assert.Equal(StopReason.Evaluations, new PlainLoop(problem, Ema with { Target = 0 }).Result().Stop);
    }

    [Fact]
    public void A_stall_stops_the_run_within_an_epoch_of_its_length()
    {
        var flat = TestProblems.Of([Variable.Continuous("x", 0, 1)], (_, _) => 1);
        var result = new PlainLoop(flat, Ema with { Evaluations = 1_000_000_000, Stall = 10_000 }).Result();
        Assert.Equal(StopReason.Stall, result.Stop);
        Assert.InRange(result.Evaluations, 10_000, 12_500);
    }

    [Fact]
    public void Time_alone_leaves_no_budget_and_a_schedule_that_starts_again()
    {
        Assert.Null(Planner.Plan(TestProblems.Sphere(2), new RunOptions { Time = TimeSpan.FromSeconds(1) }).Evaluations);
        Assert.Equal([0.5, 0, 0.5, 0.25], new long[] { 50, 100, 200, 400 }.Select(new Horizon(100, Repeats: true).Progress));
    }

    [Theory]
    [InlineData("populaton", 10, "Did you mean 'population'?")]
    [InlineData("ema.population", 2.5, "whole number from 4 to 100000, not 2.5")]
    [InlineData("balanced-group1", 0.9, "balanced-group1 = 0.9 and balanced-group2 = 0.25")]
    public void A_wrong_parameter_is_refused_before_the_run(string key, double value, string expected)
    {
        var options = Ema with { Parameters = new Dictionary<string, double> { [key] = value } };
        var error = Assert.Throws<InputException>(() => Planner.Plan(TestProblems.Sphere(2), options));
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Options_set_in_code_are_checked_like_those_given_as_text() =>
        Assert.All(
            [
                Ema with { Islands = 0 }, Ema with { Time = TimeSpan.Zero }, Ema with { Target = double.NaN },
                Ema with { Topology = (Topology)9 },
            ],
            options => Assert.Throws<InputException>(() => Planner.Plan(TestProblems.Sphere(2), options)));
}
