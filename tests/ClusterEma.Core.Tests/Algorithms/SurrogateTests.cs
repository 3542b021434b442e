using ClusterEma.Algorithms.Surrogate;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class SurrogateTests
{
    private readonly List<double[]> _calls = [];

    [Theory]
    [InlineData("surrogate")]
    [InlineData("auto")]
    public void A_bowl_is_solved_in_a_hundred_calls(string algorithm) => Assert.All(
        Enumerable.Range(1, 5), seed => Assert.InRange(Run(TestProblems.Sphere(5), 100, seed, algorithm).Best!.Value, 0, 1e-10));

    [Fact]
    public void A_narrow_valley_in_any_direction_is_learnt() => Assert.All(
        Enumerable.Range(1, 3), seed => Assert.InRange(Run(Landscapes.Ellipsoid(8, coupled: true), 300, seed).Best!.Value, 0, 1e-8));

    [Fact]
    public void No_point_is_paid_for_twice_whatever_the_variables()
    {
        var random = new Random(3);
        Variable Any(int i) => random.Next(5) switch
        {
            0 => Variable.Integer($"v{i}", -3, random.Next(4, 30)),
            1 => Variable.Choice($"v{i}", 2.5, 7, 1, 4, 3, 9, 0, 8),
            2 => Variable.Stepped($"v{i}", 0, 3, 0.25),
            3 => Variable.Log($"v{i}", 0.01, 100),
            _ => Variable.Continuous($"v{i}", 2, 5),
        };

        for (var seed = 0; seed < 20; seed++)
        {
            _calls.Clear();
            Variable[] variables = [.. Enumerable.Range(0, 3).Select(Any)];
            var problem = Recorded(x => x[0] > 6 ? double.NaN : x.Sum(value => Math.Abs(value - 1)), variables);

            Run(problem, 150, seed);

            Assert.Equal(150, _calls.Distinct(PointComparer.Instance).Count());
        }
    }

    [Fact]
    public void A_small_grid_is_evaluated_whole_before_any_point_comes_again()
    {
        Run(Recorded(x => x.Sum(), Variable.Integer("n", 1, 6).Repeat(2)), 50, seed: 1);

        Assert.Equal((50, 36), (_calls.Count, _calls[..36].Distinct(PointComparer.Instance).Count()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void It_ends_on_a_curved_constraint(bool isEquality)
    {
        var problem = TestProblems.Of(
            [Variable.Continuous("x", -5, 5).Repeat(4)],
            (x, g) =>
            {
                (g[0], g[1]) = (TestProblems.SquaredDistance(x, 1) - 4, x[0] - x[1]);
                return x[0] + x[1] + x[2] + x[3];
            },
            Sense.Maximize,
            new Constraint("ball", isEquality), new Constraint("line", IsEquality: true));

        Assert.All(Enumerable.Range(1, 4).Select(seed => Run(problem, 150, seed).Best!), best =>
        {
            Assert.True(best.IsFeasible);
            Assert.Equal(8, best.Value, 1e-4);
        });
    }

    [Theory]
    [InlineData(3, 1, 4, 0, 2)]
    [InlineData(0, 4, 3, 2, 1)]
    [InlineData(4, 2, 1, 3, 0)]
    public void A_choice_is_found_wherever_it_is_listed(params int[] listed)
    {
        var problem = Problem.Minimize(
            p => p["grade"] + Math.Pow(p["x"] - (0.3 * p["grade"]) - 1, 2) + Math.Pow(p["n"] - 7, 2),
            Variable.Choice("grade", [.. listed.Select(grade => (double)grade)]),
            Variable.Continuous("x", -3, 3),
            Variable.Integer("n", 0, 20));

        Assert.InRange(Run(problem, 100, seed: 2).Best!.Value, 0, 1e-6);
    }

    [Fact]
    public void It_follows_the_edge_of_a_region_that_fails()
    {
        var problem = Recorded(x => x.Sum() > 6 ? double.NaN : x.Sum(value => (value - 2) * (value - 2)), Box(4));

        Assert.Equal(1, Enumerable.Range(1, 5).Select(seed => Run(problem, 300, seed).Best!.Value).Order().ElementAt(2), 0.002);
    }

    [Fact]
    public void A_bound_on_which_every_call_fails_is_approached_and_not_tried_again_and_again()
    {
        var result = Run(Recorded(x => x.Sum(value => value * (Math.Log(value) + 6)), Box(5)), 200, seed: 1);

        Assert.Equal(-5 * Math.Exp(-7), result.Best!.Value, 1e-4);
        Assert.InRange(result.FailedEvaluations, 1, 20);
    }

    [Fact]
    public void A_huge_value_that_stands_for_a_failure_does_not_spoil_the_model() => Assert.InRange(
        Run(Recorded(x => x[0] + x[1] > 5 ? 1e12 : x.Sum(value => Math.Pow(value - 2, 2)), Box(4)), 150, seed: 1).Best!.Value, 0, 1e-6);

    [Theory]
    [InlineData("surrogate")]
    [InlineData("auto")]
    public void Known_values_take_the_place_of_calls(string algorithm)
    {
        var (problem, random) = (TestProblems.Sphere(6), new Generator(1));
        Solution[] known =
            [.. Enumerable.Range(0, 40).Select(_ => problem.Evaluate([.. Enumerable.Range(0, 6).Select(_ => 100 * random.Uniform())]))];
        var options = new RunOptions { Algorithm = algorithm, Seed = 1, Evaluations = 12 };

        Assert.InRange(new PlainLoop(problem, options with { KnownPoints = known }).Result().Best!.Value, 0, 1e-3);
        Assert.InRange(new PlainLoop(problem, options).Result().Best!.Value, 1, double.MaxValue);
    }

    [Theory]
    [InlineData(60, 0, 1)]
    [InlineData(100, 0, 2)]
    [InlineData(300, 0, 4)]
    [InlineData(1000, 0, 8)]
    [InlineData(300, 24, 24)]
    public void Batches_grow_with_the_budget_unless_their_size_is_set(int budget, int population, int size)
    {
        var parameters = new Dictionary<string, double> { ["population"] = population };
        var problem = Problem.Minimize(Objective.External, Box(3));
        var run = new AskTell(problem, new RunOptions { Algorithm = "surrogate", Seed = 1, Evaluations = budget, Parameters = parameters });

        // The design, and the check for noise.
        for (var batch = 0; batch < 2; batch++)
        {
            run.Tell(run.Ask().Select(x => x.Sum(Math.Sin)));
        }

        Assert.Equal(size, run.Ask().Select(point => string.Join(' ', point)).Distinct().Count());
    }

    [Theory]
    [InlineData(2, 3000)]
    [InlineData(ModelSearch.MostFeatures + 1, 30_000)]
    public void Beyond_what_models_can_hold_the_search_goes_on(int variables, int budget)
    {
        var result = Run(TestProblems.Sphere(variables), budget, seed: 1);

        Assert.Equal(budget, result.Evaluations);
        Assert.InRange(result.Best!.Value, 0, 1e-8);
    }

    [Fact]
    public void Its_models_allocate_nothing_per_evaluation()
    {
        var problem = TestProblems.Of([Box(12)], (x, _) => TestProblems.SquaredDistance(x, 1) + Math.Abs(x[0] - x[1] - 1));
        var options = new RunOptions { Algorithm = "surrogate", Seed = 1, Evaluations = 300 };
        var island = Planner.Plan(problem, options).CreateIsland(problem, 0);
        using var evaluator = problem.CreateBoxEvaluator();
        ClusterEma.Islands.BatchRunner runner = (in Points points, in Outputs outputs) =>
        {
            evaluator.Evaluate(points, outputs);
            return points.Count;
        };

        var allocated = 0L;
        for (var epoch = 0; epoch < 2; epoch++)
        {
            island.BeginEpoch(new(150), []);
            var before = GC.GetAllocatedBytesForCurrentThread();
            while (!island.IsEpochOver)
            {
                island.Advance(runner);
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Less than the smallest object each; the epoch's list of improvements grows.
        Assert.InRange(allocated, 0, 150 * 23);
    }

    private static Variable Box(int variables) => Variable.Continuous("x", 0, 5).Repeat(variables);

    private static RunResult Run(Problem problem, int budget, int seed, string algorithm = "surrogate") =>
        new PlainLoop(problem, new RunOptions { Algorithm = algorithm, Evaluations = budget, Seed = seed }).Result();

    private Problem Recorded(Func<double[], double> cost, params Variable[] variables) => TestProblems.Of(variables, (x, _) =>
    {
        _calls.Add(x.ToArray());
        return cost(_calls[^1]);
    });
}
