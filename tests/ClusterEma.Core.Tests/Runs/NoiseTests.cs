using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.Registry;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Core.Tests.Runs;

/// <summary>Under noise, a run's result is a mean of fresh calls.</summary>
public sealed class NoiseTests
{
    private readonly List<(double[] Point, double Value)> _calls = [];

    public static TheoryData<string> Algorithms { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name), "auto,de"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void The_result_is_the_mean_of_the_last_twentieth_of_the_budget_however_the_run_is_driven(string algorithm)
    {
        var problem = Bowl().AsNoisy();
        var options = new RunOptions { Algorithm = algorithm, Seed = 2, Islands = 2, Evaluations = 600, MigrationInterval = 37 };

        var result = new PlainLoop(problem, options).Result();

        Assert.Equal((600, 600), (result.Evaluations, _calls.Count));
        AssertMeanOfLast(30, result);
        Assert.Empty(result.Warnings);
        AssertRepeats(problem, options, result);
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(6, 3)]
    [InlineData(30, 4)]
    [InlineData(10_000, 200)]
    public void The_mean_has_4_to_200_calls_and_at_most_half_of_the_budget(int budget, int calls)
    {
        var options = new RunOptions { Algorithm = "random", Seed = 1, Evaluations = budget };

        var result = new PlainLoop(Bowl().AsNoisy(), options).Result();

        Assert.Equal(budget, _calls.Count);
        AssertMeanOfLast(calls, result);
        Assert.Equal(calls == 1, result.Warnings.Any(warning => warning.Contains("no standard error", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_true_value_lies_within_two_standard_errors_as_often_as_it_should()
    {
        var within = Enumerable.Range(1, 200).Count(seed =>
        {
            var best = new PlainLoop(Bowl().AsNoisy(), new RunOptions { Algorithm = "de", Seed = seed, Evaluations = 800 }).Result().Best!;
            return Math.Abs(best.Value - Depth(best.ToArray())) <= 2 * best.StandardError;
        });

        Assert.InRange(within, 178, 198);
    }

    [Fact]
    public void A_target_that_only_a_lucky_value_reached_is_said_to_be_missed()
    {
        var result = new PlainLoop(Bowl().AsNoisy(), new RunOptions { Algorithm = "de", Seed = 1, Target = -2 }).Result();

        Assert.Equal(StopReason.Target, result.Stop);
        Assert.Contains("The target of -2 is not reached", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Empty(new PlainLoop(Bowl().AsNoisy(), new RunOptions { Algorithm = "de", Seed = 1, Target = 50 }).Result().Warnings);
    }

    [Fact]
    public void Failed_calls_are_counted_and_left_out_of_the_mean()
    {
        var problem = Problem.Minimize(x => _calls.Count > 190 && _calls.Count % 3 == 0 ? Note(x, double.NaN) : Call(x), Cube).AsNoisy();

        var result = new PlainLoop(problem, new RunOptions { Seed = 1, Evaluations = 200 }).Result();

        Assert.Equal((3, "The objective gave NaN."), (result.FailedEvaluations, result.FirstFailure));
        Assert.Equal(_calls[^10..].Select(call => call.Value).Where(double.IsFinite).Average(), result.Best!.Value, 1e-12);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 1)]
    [InlineData(false, 1e12)]
    public void The_steps_between_the_calls_break_no_bound_and_no_constraint_that_binds(bool isCostly, double scale)
    {
        var problem = Bowl().SubjectTo("sum", x => scale * (x[0] + x[1]), Limit.AtLeast(2 * scale))
            .SubjectTo("order", x => scale * (x[1] - x[0]), Limit.AtMost(0));
        var options = Told(new([1, 1, 5], [0, 0, 0], new(0, 0)), noticesAfter: long.MaxValue);

        var result = new PlainLoop((isCostly ? problem.AsCostly() : problem).AsNoisy(), options).Result();

        Assert.Equal([1, 1, 5], result.Best!.ToArray());
        Assert.Equal([0, 0], result.Best.Constraints.Select(constraint => constraint.Value));
        AssertMeanOfLast(20, result);
        Assert.All(_calls, call => Assert.InRange(call.Point[2], -5, 5));
        Assert.Equal(isCostly, _calls[^20..].All(call => call.Point[0] + call.Point[1] >= 2 && call.Point[1] <= call.Point[0]));
    }

    [Fact]
    public void A_noisy_constraint_is_judged_by_its_mean()
    {
        // Only luck can meet it.
        var problem = Bowl().SubjectTo("risk", x => 1.5 + Noise(x), Limit.AtMost(0)).AsNoisy();

        var best = new PlainLoop(problem, new RunOptions { Algorithm = "de", Seed = 1, Evaluations = 1000 }).Result().Best!;

        Assert.False(best.IsFeasible);
        Assert.Equal(_calls[^50..].Average(call => 1.5 + Noise(call.Point)), best.Constraints[0].Value, 1e-12);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Noise_that_a_search_notices_is_planned_for_at_once_and_its_point_is_confirmed_one_call_at_a_time(int islands)
    {
        var (remaining, batches) = (new List<long?>(), new List<int>());
        var options = Told(new([1, 1, 1], [9], new(9, 0)), noticesAfter: 30, remaining) with { Islands = islands };

        var result = new PlainLoop(Bowl(), options)
        {
            StepSize = count =>
            {
                batches.Add(count);
                return count;
            },
        }.Result();

        Assert.Equal([400, 380 - (30 * islands)], remaining[..2]);
        Assert.Equal((400, 400), (result.Evaluations, _calls.Count));
        Assert.Equal([1, 1, 1], result.Best!.ToArray());
        AssertMeanOfLast(20, result);
        Assert.Equal([10, .. Enumerable.Repeat(1, 20)], batches[^21..]);
        Assert.Contains("AsNoisy()", Assert.Single(result.Warnings), StringComparison.Ordinal);
        AssertRepeats(Bowl(), options, result);
    }

    [Fact]
    public void Noise_that_is_noticed_with_the_last_call_leaves_a_warning()
    {
        var options = Told(null, noticesAfter: 400);

        var result = new PlainLoop(Bowl(), options).Result();

        Assert.Equal((400, null), (result.Evaluations, result.Best!.StandardError));
        Assert.Contains(RecheckVerdict.Skipped, result.Warnings);
    }

    [Fact]
    public void A_recommended_point_is_passed_over_without_noise_and_where_it_is_less_feasible_than_the_best()
    {
        var problem = Bowl().SubjectTo("first", x => x[0], Limit.AtMost(0));
        RunOptions Recommending(double first) => Told(new([first, 1, 1], [0, first], new(0, first)), noticesAfter: long.MaxValue);

        Assert.NotEqual(1, new PlainLoop(problem.AsCostly(), Recommending(0)).Result().Best!.Vector("x")[1]);
        Assert.NotEqual(1, new PlainLoop(problem.AsNoisy(), Recommending(1)).Result().Best!.Vector("x")[1]);
        Assert.Equal(1, new PlainLoop(problem.AsNoisy(), Recommending(0)).Result().Best!.Vector("x")[1]);
    }

    [Fact]
    public void A_state_that_was_saved_with_noise_is_refused_without()
    {
        var state = new AskTell(Bowl().AsNoisy()).Save();

        Assert.Contains("noise", Assert.Throws<InputException>(() => AskTell.Restore(state, Bowl())).Message, StringComparison.Ordinal);
    }

    private static Variable Cube => Variable.Continuous("x", -5, 5).Repeat(3);

    private static double Depth(IEnumerable<double> x) => x.Sum(value => (value - 1) * (value - 1));

    // It follows from the point, so that runs repeat. Its standard deviation is 1.
    private static double Noise(IEnumerable<double> x)
    {
        var seed = x.Aggregate(0UL, (sum, value) => ClusterEma.Kernels.Generator.Derive(sum, BitConverter.DoubleToUInt64Bits(value)));
        var random = new Random((int)seed);
        return Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
    }

    private static RunOptions Told(Evaluated? recommended, long noticesAfter, List<long?>? remaining = null) => new()
    {
        Algorithm = "told",
        Seed = 1,
        Evaluations = 400,
        CustomAlgorithms =
        [
            new("told", "", "", [], setup => new ToldSearch(setup, recommended, noticesAfter))
            {
                Scheduler = new("listening", _ => new ListeningScheduler(remaining ?? [])),
            },
        ],
    };

    private Problem Bowl() => Problem.Minimize(x => Call(x), Cube);

    private double Call(Candidate x) => Note(x, Depth(x) + Noise(x));

    private double Note(Candidate x, double value)
    {
        _calls.Add(([.. x], value));
        return value;
    }

    private void AssertMeanOfLast(int count, RunResult result)
    {
        var (best, calls) = (result.Best!, _calls[^count..]);
        var mean = calls.Average(call => call.Value);
        Assert.Equal(best.ToArray(), calls[0].Point);
        Assert.Equal(count, calls.DistinctBy(call => call.Value).Count());
        Assert.All(calls, call => Assert.All(call.Point.Zip(best.ToArray()), pair => Assert.Equal(pair.First, pair.Second, 1e-10)));
        Assert.Equal(mean, best.Value, 1e-12);
        Assert.Equal(
            Math.Sqrt(calls.Sum(call => Math.Pow(call.Value - mean, 2)) / (count - 1) / count), best.StandardError ?? double.NaN, 1e-12);
    }

    private void AssertRepeats(Problem problem, RunOptions options, RunResult result)
    {
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            var asked = run.Ask();
            run = AskTell.Restore(run.Save(), problem, options);
            run.Tell(asked.Select(Call));
        }

        var cut = new PlainLoop(problem, options) { RestoresEveryEpoch = true, StepSize = count => Math.Min(count, 3) };
        Assert.All([cut.Result(), run.Result, AskTell.Restore(run.Save(), problem, options).Result], other =>
        {
            Assert.Equal((result.Fingerprint(), result.Best!.StandardError), (other.Fingerprint(), other.Best!.StandardError));
            Assert.Equal(result.Warnings, other.Warnings);
        });
    }

    // Random search that says what the test tells it to.
    private sealed class ToldSearch(AlgorithmSetup setup, Evaluated? recommended, long noticesAfter) : Algorithm(setup)
    {
        private readonly Rows _points = new(setup.Box, 10);

        public override bool HasNoticedNoise => Spent >= noticesAfter;

        public override Evaluated? Recommended => Spent < 300 ? recommended : null;

        public override Points Asked => _points.First(10);

        public override void Welcome(Evaluated migrant)
        {
        }

        public override void Persist(Archive archive)
        {
            base.Persist(archive);
            _points.Persist(archive);
        }

        protected override void Propose() => _points.Scatter(Random);

        protected override void Learn(ReadOnlySpan<Fitness> fitness)
        {
        }
    }

    private sealed class ListeningScheduler(List<long?> remaining) : Scheduler
    {
        public override void Review(IReadOnlyList<IslandWork> work, SearchStanding standing) => remaining.Add(standing.Remaining);

        public override IslandOrder[] Orders(long[] shares) => Array.ConvertAll(shares, share => new IslandOrder(share));

        public override SearchName? SearchOn(int island) => null;

        public override void Persist(Archive archive)
        {
        }
    }
}
