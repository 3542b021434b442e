using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Auto;
using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class AutoTests
{
    private static readonly RunOptions Options = new() { Seed = 9 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_probe_finds_the_blocks_of_a_sum(int block) => Assert.Equal(block, Probed(Landscapes.Blocks(24, block)).Block);

    [Fact]
    public void The_probe_finds_no_blocks_in_a_chain_or_on_a_plateau()
    {
        Assert.Equal(0, Probed(Landscapes.Valley(24)).Block);
        Assert.Equal(0, Probed(TestProblems.Of([Variable.Continuous("x", 0, 1).Repeat(24)], (_, _) => 7)).Block);
    }

    [Fact]
    public void The_probe_finds_the_linear_equality_only_and_points_settle_onto_it()
    {
        var problem = TestProblems.Of(
            [Variable.Continuous("x", 0, 10).Repeat(6)],
            (x, g) => (g[0] = (x[0] * x[1]) - 3) + (g[1] = (2 * x[0]) + x[1] + x[2] - x[5] - 31) + (g[2] = x[3] - 1),
            Sense.Minimize,
            new Constraint("curved", IsEquality: true), new Constraint("flat", IsEquality: true), new Constraint("flat inequality"));
        var (found, box, random) = (Probed(problem).Planes, problem.Space.Box, new Generator(1));
        Assert.Equal([2, 1, 1, 0, 0, -1, 0, 0, -31], found, (a, b) => Math.Abs(a - b) < 1e-12);
        var (planes, x) = (new Planes(box, found), new double[box.Stride]);
        for (var i = 0; i < 200; i++)
        {
            Moves.Scatter(x, box.Lower, box.Upper, random);
            planes.Settle(x, random);
            Assert.Equal(31, (2 * x[0]) + x[1] + x[2] - x[5], 1e-9);
            Assert.All(x, share => Assert.InRange(share, 0, 10));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Mending_large_offers_gives_what_copying_them_after_a_restore_gives(int islands)
    {
        var problem = Landscapes.Blocks(1002, 3);
        var options = Options with { Islands = islands, Evaluations = 4000, MigrationInterval = 70 };
        var mended = new PlainLoop(problem, options).Run();
        Assert.Equal(MarketSearches.Oscillating.Number, mended.History.Improvements[^1].Search);
        Assert.Equal(
            new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result().Fingerprint(),
            mended.Result("", mended.Stop, 0).Fingerprint());
    }

    [Fact]
    public void A_smooth_valley_is_solved_by_the_first_descent()
    {
        var tracker = new PlainLoop(Landscapes.Valley(12), Options with { Target = 1e-10 }).Run();
        Assert.Equal((StopReason.Target, DescentSearches.Descent.Number), (tracker.Stop, tracker.History.Improvements[^1].Search));
    }

    [Fact]
    public void With_many_variables_the_budget_moves_to_whatever_wins_the_race()
    {
        var options = Options with { Evaluations = 100_000 };
        var tracker = new PlainLoop(Landscapes.Valley(200), options).Run();
        var noDescent = options with { Parameters = new Dictionary<string, double> { ["sqp"] = 0 } };
        var without = new PlainLoop(Landscapes.Valley(200), noDescent).Run();
        Assert.Contains(tracker.History.Improvements, milestone => milestone.Search == DescentSearches.Descent.Number);
        Assert.InRange(tracker.History.Improvements[^1].Fitness.Cost, 0, without.History.Improvements[^1].Fitness.Cost / 100);
    }

    [Fact]
    public void Islands_that_trade_a_part_of_the_variables_each_put_them_together_also_when_restored()
    {
        var options = Options with { Evaluations = 80_000, Islands = 4, Topology = Topology.None };
        var result = new PlainLoop(TestProblems.Sphere(400), options).Result();
        Assert.InRange(result.Best!.Value, 0, 1e-8);
        var restored = new PlainLoop(TestProblems.Sphere(400), options) { RestoresEveryEpoch = true }.Result();
        Assert.Equal(result.Fingerprint(), restored.Fingerprint());
    }

    [Theory]
    [InlineData(6, 60_000)]
    [InlineData(170, 25_000)]
    public void Every_stage_is_restored_exactly(int dimension, int evaluations)
    {
        var problem = Landscapes.Valley(dimension);
        var options = Options with { Evaluations = evaluations, Islands = 3, MigrationInterval = 97 };
        Assert.Equal(
            new PlainLoop(problem, options).Run().History.Improvements,
            new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Run().History.Improvements);
    }

    [Fact]
    public void Without_a_budget_it_plans_ever_longer_rounds()
    {
        var problem = Landscapes.Blocks(10, block: 10);
        var options = Options with { Time = TimeSpan.FromHours(1), Target = 1e-9 };
        Assert.Null(Planner.Plan(problem, options).Evaluations);
        Assert.InRange(new PlainLoop(problem, options with { Stall = 2_000_000 }).Result().Best!.Value, 0, 1e-9);
    }

    [Fact]
    public void With_a_target_it_tries_short_rounds_first_and_still_spends_the_budget_exactly()
    {
        var options = Options with { Evaluations = 10_000_000, Target = 1e-9 };
        Assert.InRange(new PlainLoop(Landscapes.Blocks(10, block: 10), options).Result().Evaluations, 1, 200_000);
        Assert.Equal(77_777, new PlainLoop(Landscapes.Valley(4), options with { Evaluations = 77_777, Target = -1 }).Result().Evaluations);
    }

    [Fact]
    public void It_shares_an_archipelago_with_another_algorithm_and_spends_the_budget_exactly()
    {
        var options = Options with { Algorithm = "auto,ema", Islands = 4, Evaluations = 20_011 };
        var result = new PlainLoop(Landscapes.Valley(5), options).Result();
        Assert.Equal(20_011, result.Evaluations);
        Assert.InRange(result.Best!.Value, 0, 1e-10);
    }

    [Fact]
    public void Any_mix_of_its_parts_spends_any_budget_exactly()
    {
        var random = new Random(5);
        for (var i = 0; i < 60; i++)
        {
            var parts = AutoAlgorithm.Info.Parameters.Where(p => p.Max == 1).ToDictionary(p => p.Name, _ => (double)random.Next(2));
            var options = new RunOptions
            {
                Seed = i,
                Parameters = parts,
                Islands = random.Next(1, 7),
                Evaluations = (long)Math.Pow(4000, random.NextDouble()),
            };
            var problem = Landscapes.Valley(i % 5 == 0 ? 165 : random.Next(2, 9));
            Assert.Equal(options.Evaluations, new PlainLoop(problem, options).Result().Evaluations);
        }
    }

    [Fact]
    public void Whole_numbers_alone_are_solved()
    {
        var problem = TestProblems.Of(
            [Variable.Integer("k", -20, 20).Repeat(12)], (k, _) => TestProblems.SquaredDistance(k, 7) + Math.Abs((k[0] * k[1]) - 49));
        Assert.Equal(0, new PlainLoop(problem, Options with { Evaluations = 12_000 }).Result().Best!.Value);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(13)]
    public void The_probe_asks_for_no_point_twice(int variables)
    {
        var points = new StructureProbe(new AlgorithmSetup(TestProblems.Sphere(variables).Space.Box, Settings.None, 1, default)).Ask();

        Assert.Distinct(Enumerable.Range(0, points.Count).Select(i => points[i].ToArray()), PointComparer.Instance);
    }

    [Theory]
    [InlineData(0, 1e-4)]
    [InlineData(0.1, 1e-3)]
    public void A_sum_that_a_penalty_couples_only_near_its_optimum_takes_a_part_of_the_budget_and_not_all(double slant, double precision)
    {
        // The penalty is linear wherever random points fall. Its weights are equal, or not.
        var weights = Enumerable.Range(0, 20).Select(i => 1 + (slant * i)).ToArray();
        var problem = TestProblems.Of([Variable.Continuous("x", 0, 10).Repeat(20)], (x, _) =>
            TestProblems.SquaredDistance(x, 0) + (1000 * Math.Abs(weights.Zip(x.ToArray(), (w, v) => w * v).Sum() - weights.Sum())));
        Assert.Equal(1, Probed(problem).Block);
        var best = weights.Sum() * weights.Sum() / weights.Sum(weight => weight * weight);

        var tracker = new PlainLoop(problem, Options with { Evaluations = 50_000 }).Run();

        Assert.Equal(best, tracker.Tally.Best!.Fitness.Cost, precision * best);
    }

    [Theory]
    [InlineData(2000, false, 2000)]
    [InlineData(4000, false, 450)]
    [InlineData(12_000, false, 0)]
    [InlineData(12_000, true, 450)]
    public void Models_get_a_small_budget_whole_and_the_opening_of_a_tight_or_costly_one(int budget, bool isCostly, int modelled)
    {
        var plain = Problem.Minimize(x => Math.Sin(x[0] * x[1]) + x[2], Variable.Continuous("x", -5, 5).Repeat(3));
        var (problem, options) = (isCostly ? plain.AsCostly() : plain, Options with { Evaluations = budget, Islands = 1 });
        var (spent, before, search) = (0L, 0L, new RunTracker(problem, Planner.Plan(problem, options)).SearchOn(0));

        new PlainLoop(problem, options)
        {
            AfterEpoch = (tracker, _) =>
            {
                spent += search == SurrogateSearch.Info.Name ? tracker.Evaluations - before : 0;
                (before, search) = (tracker.Evaluations, tracker.SearchOn(0));
                return true;
            },
        }.Run();

        Assert.Equal(modelled, spent);
    }

    private static Structure Probed(Problem problem)
    {
        var settings = new Settings(AutoAlgorithm.Info, Options.Parameters);
        var setup = new AlgorithmSetup(problem.Space.Box, settings, 1, default) { Limits = problem.Limits };
        var probe = new StructureProbe(setup);
        var points = probe.Ask();
        var outputs = new Outputs(points.Count, problem.Layout);
        using var evaluator = problem.CreateBoxEvaluator();
        evaluator.Evaluate(points, outputs);
        probe.Tell([.. Enumerable.Range(0, points.Count).Select(i => problem.Judge(outputs.Row(i)))], outputs);
        return probe.Found!;
    }
}
