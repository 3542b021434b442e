using ClusterEma.Model;
using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>What every algorithm in the registry promises.</summary>
public sealed class ContractTests
{
    public static TheoryData<string> Names { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name)];

    /// <summary>Those that search without orders from a coordinator.</summary>
    public static TheoryData<string> Undirected { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name).Except(["auto"])];

    private static RunOptions Options(string name, long evaluations) => new() { Algorithm = name, Evaluations = evaluations, Seed = 5 };

    // SETO's step shrinks with the square of the distance to the best share, so it stalls near the best of its first points.
    private static double Precision(string name, double seto) => name == "seto" ? seto : 0.5;

    [Theory]
    [MemberData(nameof(Names))]
    public void The_objective_is_called_exactly_as_often_as_the_budget_says(string name)
    {
        foreach (var (budget, islands) in new[] { (1, 1), (7, 1), (2, 3), (49, 2), (1009, 1), (7919, 3) })
        {
            var calls = 0;
            var problem = TestProblems.Of([Variable.Continuous("x", -1, 1).Repeat(3)], (x, _) => x[0] + (0 * ++calls));
            var result = new PlainLoop(problem, Options(name, budget) with { Islands = islands }).Result();
            Assert.Equal((budget, budget, StopReason.Evaluations), (calls, result.Evaluations, result.Stop));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void No_point_is_outside_the_bounds_or_off_a_grid_and_the_result_is_the_best_of_them(string name)
    {
        Variable[] variables =
        [
            Variable.Vector("x", [1e6, -3e-9, -1e300], [1e6 + 1, -1e-9, 1e300]), Variable.Integer("i", -3, 4),
            Variable.Stepped("s", 1, 2, 0.25), Variable.Log("l", 1e-9, 1e3), Variable.Choice("c", 2.5, 7), Variable.Continuous("f", 2, 2),
        ];
        var (space, best) = (new SearchSpace(variables), double.NegativeInfinity);
        var problem = TestProblems.Of(
            variables,
            (x, _) =>
            {
                space.Validate(x);
                var value = x[0] - (1e9 * x[1]) + (1e-300 * x[2]) - x[3] + x[4] + x[5] + x[6];
                best = Math.Max(best, value);
                return value;
            },
            Sense.Maximize);
        var result = new PlainLoop(problem, Options(name, 6000) with { Islands = 2 }).Result();
        Assert.Null(result.FirstFailure);
        Assert.Equal(best, result.Best!.Value);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_asked_point_is_in_the_box(string name)
    {
        Variable[] variables = [Variable.Vector("x", [1e6, -3e-9, -1e300, 0], [1e6 + 1, -1e-9, 1e300, 1e-300])];
        var space = new SearchSpace(variables);
        var problem = TestProblems.Of(variables, (x, _) =>
        {
            space.Validate(x);
            return x[0] + (1e9 * x[1]) - (1e-300 * x[2]);
        });
        Assert.Null(new PlainLoop(problem, Options(name, 10_000)).Result().FirstFailure);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Saving_and_restoring_at_any_point_changes_nothing(string name)
    {
        foreach (var (interval, budget) in new[] { (1, 700), (37, 6000) })
        {
            var options = Options(name, budget) with { Islands = 2, MigrationInterval = interval };
            Assert.Equal(Trace(options, restoring: false), Trace(options, restoring: true));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void How_a_batch_is_cut_into_steps_changes_nothing(string name)
    {
        var (random, options) = (new Random(1), Options(name, 5000) with { Islands = 3, Target = 50 });
        var cut = new PlainLoop(TestProblems.Sphere(4), options) { StepSize = count => random.Next(count + 1) };
        Assert.Equal(new PlainLoop(TestProblems.Sphere(4), options).Result().Fingerprint(), cut.Result().Fingerprint());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Failed_evaluations_are_counted_and_never_the_best(string name)
    {
        var failures = 0;
        var problem = TestProblems.Of([Variable.Continuous("x", -4, 4).Repeat(2)], (x, _) =>
        {
            failures += x[0] < 1 ? 1 : 0;
            return x[0] switch
            {
                < -2 => throw new ArithmeticException("The mesh is broken."),
                < -1 => double.NegativeInfinity,
                < 0 => double.PositiveInfinity,
                < 1 => double.NaN,
                _ => TestProblems.SquaredDistance(x, 2),
            };
        });
        var result = new PlainLoop(problem, Options(name, 4000)).Result();
        Assert.InRange(result.FailedEvaluations, 1, 3999);
        Assert.Equal(failures, result.FailedEvaluations);
        Assert.InRange(result.Best!.Value, 0, Precision(name, seto: 2));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_run_in_which_everything_fails_ends_without_a_best(string name)
    {
        var problem = TestProblems.Of([Variable.Continuous("x", -4, 4).Repeat(2)], (_, _) => double.NaN);
        var result = new PlainLoop(problem, Options(name, 3000) with { Islands = 2 }).Result();
        Assert.Equal((3000, "The objective gave NaN.", null), (result.FailedEvaluations, result.FirstFailure, result.Best));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void One_variable_is_enough_and_so_is_none_that_is_free(string name)
    {
        Assert.InRange(new PlainLoop(TestProblems.Sphere(1), Options(name, 4000)).Result().Best!.Value, 0, Precision(name, seto: 50));
        var allFixed = TestProblems.Of([Variable.Continuous("x", 3, 3)], (x, _) => x[0]);
        Assert.Equal(3, new PlainLoop(allFixed, Options(name, 2000)).Result().Best!.Value);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_constraint_is_met_although_the_objective_pulls_the_other_way(string name)
    {
        var problem = TestProblems.Of(
            [Variable.Continuous("x", -5, 5).Repeat(2)],
            (x, g) =>
            {
                g[0] = TestProblems.SquaredDistance(x, 2) - 1;
                return x[0] + x[1];
            },
            Sense.Minimize,
            new Constraint("disc"));
        var best = new PlainLoop(problem, Options(name, 10_000)).Result().Best!;
        Assert.True(best.IsFeasible);
        Assert.InRange(best.Value, 4 - Math.Sqrt(2) - 1e-12, 3);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_smallest_population_works(string name)
    {
        var smallest = AlgorithmRegistry.Find(name).Parameters.Single(parameter => parameter.Name == "population").Min;
        var options = Options(name, 3000) with { Islands = 2, Parameters = new Dictionary<string, double> { ["population"] = smallest } };
        Assert.Equal(3000, new PlainLoop(TestProblems.Sphere(5), options).Result().Evaluations);
    }

    [Theory]
    [MemberData(nameof(Undirected))]
    public void Nothing_is_allocated_per_evaluation(string name)
    {
        // Too large to converge on, since a restart does allocate.
        var problem = TestProblems.Sphere(300);
        var island = Planner.Plan(problem, Options(name, 60_000) with { Islands = 1 }).CreateIsland(problem, 0);
        using var evaluator = problem.CreateBoxEvaluator();
        ClusterEma.Islands.BatchRunner runner = (in Points points, in Outputs outputs) =>
        {
            evaluator.Evaluate(points, outputs);
            return points.Count;
        };

        var allocated = 0L;
        foreach (var allowance in new[] { 20_000, 40_000 })
        {
            island.BeginEpoch(new(allowance), []);
            var before = GC.GetAllocatedBytesForCurrentThread();
            while (!island.IsEpochOver)
            {
                island.Advance(runner);
            }

            allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // Less than a byte each: the smallest object has 24.
        Assert.InRange(allocated, 0, 40_000);
    }

    private static List<double> Trace(RunOptions options, bool restoring)
    {
        var trace = new List<double>();
        var problem = TestProblems.Of(
            [Variable.Continuous("x", -9, 9).Repeat(5)],
            (x, g) =>
            {
                trace.AddRange(x);
                g[0] = x[0] - x[1] + 0.5;
                return x[2] > 8 ? double.NaN : TestProblems.SquaredDistance(x, 1);
            },
            Sense.Minimize,
            new Constraint("g"));
        new PlainLoop(problem, options) { RestoresEveryEpoch = restoring }.Run();
        return trace;
    }
}
