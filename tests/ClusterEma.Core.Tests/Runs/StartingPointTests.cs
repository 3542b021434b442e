using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Runs;

public sealed class StartingPointTests
{
    private static readonly Variable[] Mixed =
    [
        Variable.Log("rate", 1e-6, 10), Variable.Continuous("fixed", 2, 2), Variable.Choice("wood", "oak", "ash"),
        Variable.Choice("bore", 8.5, 3, 12), Variable.Stepped("gap", 0, 1, 0.1),
    ];

    public static TheoryData<string> Algorithms => [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name), "ema,auto"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Points_are_evaluated_first_and_as_given_and_the_best_is_kept(string algorithm)
    {
        var rate = Enumerable.Range(1, 999).Select(i => i / 1000.0).First(value => Math.Exp(Math.Log(value)) != value);
        double[][] points = [[1, 2, 0, 3, 0], [rate, 2, 1, 12, 0.3], [10, 2, 1, 8.5, 1]];
        var seen = new List<double[]>();
        var needle = TestProblems.Of(Mixed, (x, _) =>
        {
            seen.Add([.. x]);
            return x.SequenceEqual(points[1]) ? -1 : x[0];
        });
        var options = new RunOptions { Algorithm = algorithm, Seed = 1, Islands = 3, Evaluations = 1501, StartingPoints = points };
        var result = new PlainLoop(needle, options).Result();
        Assert.Equal(points, seen.Take(3));
        Assert.Equal((1501, 1501, -1), (seen.Count, result.Evaluations, result.Best!.Value));
        Assert.Equal(points[1], result.Best.Variables.SelectMany(variable => variable.Numbers));
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_restored_run_follows_the_same_path(string algorithm)
    {
        RunOptions options = new()
        {
            Algorithm = algorithm,
            Seed = 2,
            Islands = 3,
            Evaluations = 1200,
            MigrationInterval = 17,
            StartingPoints = [[50, 50, 50], [10, 20, 30]],
        };
        var restored = new PlainLoop(TestProblems.Sphere(3), options) { RestoresEveryEpoch = true, StepSize = _ => 1 };
        Assert.Equal(new PlainLoop(TestProblems.Sphere(3), options).Result().Fingerprint(), restored.Result().Fingerprint());
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("cmaes")]
    [InlineData("random,de")]
    [InlineData("random,pso")]
    public void The_search_goes_on_from_a_point_in_a_narrow_basin_even_without_migration(string algorithm)
    {
        // Coupled, so that it is no sum over variables, and flat outside the basin.
        var problem = TestProblems.Of([Variable.Continuous("x", -100, 100).Repeat(6)], (x, _) =>
            Math.Min(TestProblems.SquaredDistance(x, 60) + ((x[0] - 60) * (x[5] - 60)), 2500));
        var options = new RunOptions { Algorithm = algorithm, Seed = 3, Islands = 2, Evaluations = 8000, Topology = Topology.None };
        var result = new PlainLoop(problem, options with { StartingPoints = [[50, 50, 50, 50, 50, 50]] }).Result();
        Assert.InRange(result.Best!.Value, 0, 70);
    }

    [Fact]
    public void A_budget_may_be_spent_on_starting_points_alone()
    {
        var result = new PlainLoop(TestProblems.Sphere(1), new() { Evaluations = 2, StartingPoints = [[20], [15]] }).Result();
        Assert.Equal((StopReason.Evaluations, 2, 4), (result.Stop, result.Evaluations, result.Best!.Value));
    }

    [Fact]
    public void A_run_goes_on_when_every_starting_point_fails()
    {
        var problem = TestProblems.Of([Variable.Continuous("x", 0, 1)], (x, _) => x[0] == 0.123 ? double.NaN : x[0]);
        var result = new PlainLoop(problem, new() { Seed = 1, Islands = 2, Evaluations = 500, StartingPoints = [[0.123]] }).Result();
        Assert.Equal((500, 1, true), (result.Evaluations, result.FailedEvaluations, result.Best!.IsFeasible));
    }

    [Fact]
    public void Wrong_points_are_named()
    {
        static string Refusal(long budget, params double[][] points) => Assert.Throws<InputException>(() =>
            Planner.Plan(TestProblems.Sphere(2), new() { Evaluations = budget, StartingPoints = points })).Message;
        Assert.Equal("Starting point 2: x[2] = 101 is outside -100 to 100.", Refusal(9, [0, 0], [0, 101]));
        Assert.Equal("Starting point 1: The point has 1 values, but the problem has 2.", Refusal(9, [0.0]));
        Assert.Equal("2 starting points need as many evaluations, but the budget is 1.", Refusal(1, [0, 0], [1, 1]));
        Assert.Contains("the limits are 10000 points", Refusal(99_999, new double[10_001][]), StringComparison.Ordinal);
    }
}
