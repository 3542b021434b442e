using System.Globalization;
using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Descent;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>How <c>auto</c> copes with outputs that are rounded, fail or are noisy, and with bounds that mean "unknown".</summary>
public sealed class ImperfectObjectiveTests
{
    private static readonly Dictionary<string, double> DescentsOnly =
        new() { ["surrogate"] = 0, ["cmaes"] = 0, ["oscillating"] = 0, ["lshade"] = 0 };

    [Theory]
    [InlineData("exact", 0, 0)]
    [InlineData("rounded", 1e-6, 6e-6)]
    [InlineData("noisy", 0.002, 0.025)]
    public void The_noise_floor_is_measured(string kind, double least, double most)
    {
        double Cost(double[] x) => kind switch
        {
            "exact" => Valley(x),
            "rounded" => Math.Round(Valley(x), 5),
            _ => Valley(x) + (0.01 * Hashed(x).Normal()),
        };

        var box = Of(Valley, 4).Space.Box;
        var (floor, rows) = (new NoiseFloor(new AlgorithmSetup(box, Settings.None, 1, default), [0, 1, 2, 3]), new Rows(box, 8));
        for (floor.Begin(); floor.IsMeasuring;)
        {
            floor.Propose([0.3, -1, 0.5, 1.5, 0, 0, 0, 0], rows, new Generator(2));
            floor.Learn([.. Enumerable.Range(0, rows.Size).Select(row => new Fitness(Cost(rows[row][..4].ToArray()), 0))], default);
        }

        Assert.InRange(floor[0], least, most);
    }

    [Theory]
    [InlineData("decimals", true)]
    [InlineData("decimals", false)]
    [InlineData("digits", true)]
    [InlineData("digits", false)]
    [InlineData("failures", true)]
    [InlineData("failures", false)]
    public void Rounding_and_failures_cost_little_precision(string kind, bool withModels)
    {
        var problem = Of(
            x => kind switch
            {
                "decimals" => Math.Round(10 + Bent(x), 5),
                "digits" => double.Parse((10 + Bent(x)).ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
                _ => Hashed(x).Uniform() < 0.1 ? double.NaN : 10 + Bent(x),
            },
            6);
        var options = withModels ? new RunOptions { Evaluations = 400 } : new RunOptions { Evaluations = 3000, Parameters = DescentsOnly };

        Assert.All(
            Enumerable.Range(1, 3),
            seed => Assert.Equal(10, new PlainLoop(problem, options with { Seed = seed }).Result().Best!.Value, 1e-4));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void So_they_do_with_many_variables(bool isRounded)
    {
        var problem = Of(x => isRounded ? Math.Round(Bent(x), 5) : Hashed(x).Uniform() < 0.1 ? double.NaN : Bent(x), 170);
        var options = new RunOptions { Evaluations = 150_000, Seed = 1, Parameters = DescentsOnly };

        Assert.InRange(new PlainLoop(problem, options).Result().Best!.Value, 0, 1e-3);
    }

    [Theory]
    [InlineData("auto", 5, 400, false)]
    [InlineData("auto", 5, 3000, false)]
    [InlineData("auto", 5, 3000, true)]
    [InlineData("auto", 110, 400_000, false)]
    [InlineData("surrogate", 5, 1000, false)]
    public void Under_noise_the_answer_is_near_the_true_optimum_and_its_value_is_honest(
        string algorithm, int variables, int budget, bool isStated)
    {
        var problem = Problem.Minimize(x => Bowl(x) + Hashed(x).Normal(), Variable.Continuous("x", -5, 5).Repeat(variables));
        var options = new RunOptions { Algorithm = algorithm, Evaluations = budget, Seed = 1 };

        var result = new PlainLoop(isStated ? problem.AsNoisy() : problem, options).Result();

        var truth = Bowl(result.Best!.ToArray());
        Assert.InRange(truth, 0, variables > 5 ? 0.5 : 0.1);
        Assert.Equal(truth, result.Best.Value, 3 * result.Best.StandardError!.Value);
        Assert.Equal(!isStated, result.Warnings.Any(warning => warning.Contains("found noise", StringComparison.Ordinal)));
    }

    [Fact]
    public void Under_noise_points_of_a_grid_are_called_again_until_the_best_stands_out()
    {
        var random = new Generator(5);
        var problem = Problem.Minimize(x => (0.3 * Bowl(x)) + random.Normal(), Variable.Integer("n", -3, 3).Repeat(2)).AsNoisy();

        Assert.Equal([1, 1], new PlainLoop(problem, new RunOptions { Evaluations = 1500, Seed = 1 }).Result().Best!.ToArray());
    }

    [Fact]
    public void What_is_only_steep_rounded_or_on_a_constraint_is_not_taken_for_noise()
    {
        Problem[] exact =
        [
            Of(x => Math.Exp(20 * x.Sum()), 3), Of(x => Math.Floor(Bowl(x)), 3), Of(x => 1e9 + Math.Sin(300 * x.Sum()), 3),
            Problem.Minimize(Bowl, Variable.Continuous("x", 0, 5).Repeat(5))
                .SubjectTo("ball", x => x.Sum(v => v * v), Limit.AtMost(2)).AsCostly(),
        ];
        var options = new RunOptions { Evaluations = 40 };
        var probed = options with { Evaluations = 200, Parameters = DescentsOnly };

        Assert.All(
            from problem in exact
            from each in new[]
            {
                options, probed, options with { StartingPoints = [[.. Enumerable.Repeat(0.5, problem.Space.ValueCount)]] },
            }
            from seed in Enumerable.Range(1, 8)
            select new PlainLoop(problem, each with { Seed = seed }).Result(),
            result => Assert.Null(result.Best!.StandardError));
    }

    [Theory]
    [InlineData(3, 0.7, 1, 400)]
    [InlineData(3, 0.7, 1, 50_000)]
    [InlineData(2500, 0.004, -300, 50_000)]
    public void Bounds_that_mean_unknown_do_not_hide_a_small_optimum(double height, double rate, double level, int budget)
    {
        double Misfit(double[] x) => Enumerable.Range(0, 20).Select(i => i / (4 * rate))
            .Sum(t => Math.Pow(((x[0] * Math.Exp(-x[1] * t)) + x[2] - (height * Math.Exp(-rate * t)) - level) / height, 2));
        var problem = TestProblems.Of([Variable.Continuous("x", -1e6, 1e6).Repeat(3)], (x, _) => Misfit([.. x]));

        var solved = Enumerable.Range(1, 5)
            .Count(seed => new PlainLoop(problem, new RunOptions { Evaluations = budget, Seed = seed }).Result().Best!.Value < 1e-10);

        Assert.InRange(solved, 4, 5);
    }

    [Theory]
    [InlineData(150)]
    [InlineData(50_000)]
    public void Wide_bounds_that_are_meant_do_not_hide_a_large_one(int budget)
    {
        var problem = TestProblems.Of([Variable.Continuous("x", -1e6, 1e6).Repeat(4)], (x, _) => TestProblems.SquaredDistance(x, 7e5));

        Assert.InRange(new PlainLoop(problem, new RunOptions { Evaluations = budget, Seed = 1 }).Result().Best!.Value, 0, 1);
    }

    [Fact]
    public void A_good_optimum_near_0_does_not_keep_the_search_from_a_better_one_far_out()
    {
        // The small one is found first, by magnitude. The large one is a pit that uniform points find by its slopes only.
        var problem = TestProblems.Of([Variable.Continuous("x", -1e4, 1e4).Repeat(6)], (x, _) => Math.Min(
            1 + TestProblems.SquaredDistance(x, 2), Math.Pow(TestProblems.SquaredDistance(x, 6000), 0.25)));

        Assert.InRange(new PlainLoop(problem, new RunOptions { Seed = 1 }).Result().Best!.Value, 0, 0.1);
    }

    private static Problem Of(Func<double[], double> cost, int variables) =>
        TestProblems.Of([Variable.Continuous("x", -2, 2).Repeat(variables)], (x, _) => cost([.. x]));

    private static double Bowl(IEnumerable<double> x) => x.Sum(value => (value - 1) * (value - 1));

    private static double Valley(double[] x) => x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum();

    // A curved valley with a single minimum.
    private static double Bent(double[] x)
    {
        var sum = 0.0;
        for (var i = 1; i < x.Length; i++)
        {
            var (a, b) = (x[i - 1] - 0.7, x[i] - 0.7);
            sum += (30 * (b - a - (0.1 * a * a)) * (b - a - (0.1 * a * a))) + (a * a);
        }

        return sum;
    }

    // The same point gives the same numbers, as in a program that seeds itself from its input.
    private static Generator Hashed(IEnumerable<double> x) =>
        new(x.Aggregate(1UL, (hash, value) => Generator.Derive(hash, BitConverter.DoubleToUInt64Bits(value))));
}
