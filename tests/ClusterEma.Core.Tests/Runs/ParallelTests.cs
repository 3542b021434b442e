using ClusterEma.Islands;
using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Runs;

/// <summary>Runs that keep a chosen number of points in flight, in order or as their results arrive.</summary>
public sealed class ParallelTests
{
    private const int Kinds = 7;

    private readonly List<string> _calls = [];

    public static TheoryData<string> Algorithms { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name), "auto,de"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void The_seed_and_the_number_fix_every_call_whenever_results_arrive_and_wherever_the_run_is_restored(string algorithm)
    {
        var random = new Random(algorithm.Sum(letter => letter));
        for (var kind = 0; kind < Kinds; kind++)
        {
            var (problem, options) = (Of(kind), Drawn(algorithm, random));
            var result = new PlainLoop(problem, options).Result();
            var calls = TakeCalls();

            var shuffled = new PlainLoop(problem, options) { Arrivals = random, RestoresEveryEpoch = true }.Result();

            Assert.Equal((kind, result.Fingerprint()), (kind, shuffled.Fingerprint()));
            Assert.Equal(calls, TakeCalls());
            Assert.Equal((kind, calls.Length, options.Parallel), (kind, (int)result.Evaluations, result.Parallel));
            Assert.True(result.Evaluations == options.Evaluations || result.Stop == StopReason.Target, $"{kind}: {result.Stop}");
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("ema")]
    [InlineData("cmaes")]
    public void The_turns_of_an_asynchronous_run_repeat_it_and_the_seed_alone_does_not(string algorithm)
    {
        var options = new RunOptions { Algorithm = algorithm, Seed = 3, Evaluations = 400, Parallel = 12, Async = true, Islands = 2 };
        var turns = new Dictionary<ulong, Dictionary<long, Turn>>();
        void Note(Window window)
        {
            turns.TryAdd(window.NoiseSeed, []);
            window.OnTurn = turn => turns[window.NoiseSeed].Add(turn.Number, turn);
        }

        var first = new PlainLoop(Of(0), options) { Arrivals = new(1), BeforeEpoch = Note }.Result();
        var calls = TakeCalls();
        var other = new PlainLoop(Of(0), options) { Arrivals = new(2) }.Result();
        var otherCalls = TakeCalls();
        var again = new PlainLoop(Of(0), options)
        {
            Arrivals = new(2),
            BeforeEpoch = window => (window.EarlierTurns, window.Scale) = (turns[window.NoiseSeed], 0.5),
        }.Result();

        Assert.Equal((400, 400, true), (first.Evaluations, other.Evaluations, first.IsAsync));
        Assert.NotEqual(calls, otherCalls);
        Assert.Equal(calls, TakeCalls());
        Assert.Equal(first.Fingerprint(), again.Fingerprint());
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void AskTell_hands_out_that_many_points_to_the_end_and_may_be_saved_while_they_are_out(string algorithm)
    {
        var (problem, options) = (Of(0), new RunOptions { Algorithm = algorithm, Seed = 2, Evaluations = 700, Parallel = 70 });
        var (run, sizes) = (new AskTell(problem, options), new List<int>());
        while (!run.IsDone)
        {
            var asked = run.Ask();
            run = AskTell.Restore(run.Save(), problem, options);
            run.Tell(asked.Select(Valley));
            sizes.Add(asked.Count);
        }

        Assert.Equal(Enumerable.Repeat(70, 10), sizes);
        Assert.Equal(new PlainLoop(problem, options).Result().Fingerprint(), run.Result.Fingerprint());
    }

    [Theory]
    [InlineData("surrogate", 48, 0.6)]
    [InlineData("sqp", 64, 0.7)]
    public void More_points_in_flight_reach_an_error_in_fewer_rounds(string search, int parallel, double part)
    {
        var switches = search == "sqp" ? new Dictionary<string, double> { ["surrogate"] = 0 } : [];
        int Rounds(int width) => Enumerable.Range(1, 3).Sum(seed =>
        {
            var problem = Problem.Minimize(Objective.External, Variable.Continuous("x", -2, 3).Repeat(5));
            var options = new RunOptions { Seed = seed, Evaluations = 150 * width, Parallel = width, Parameters = switches };
            var (run, rounds) = (new AskTell(problem, options), 0);
            while (!run.IsDone && run.Result.Best is not { Value: < 1e-6 })
            {
                var asked = run.Ask();
                run.Tell(asked.Select(Ellipsoid));
                rounds += (asked.Count + width - 1) / width;
            }

            return rounds;
        });

        Assert.InRange(Rounds(parallel), 1, part * Rounds(8));
    }

    [Fact]
    public void The_default_follows_from_the_problem_and_the_budget_and_naming_it_changes_nothing()
    {
        foreach (var (budget, expected) in new[] { (40, 1), (200, 4), (500, 8) })
        {
            var options = new RunOptions { Seed = 1, Evaluations = budget, Threads = 64 };
            var result = new PlainLoop(Of(0), options).Result();

            Assert.Equal(expected, result.Parallel);
            Assert.Equal(result.Fingerprint(), new PlainLoop(Of(0), options with { Parallel = expected }).Result().Fingerprint());
        }
    }

    [Fact]
    public void All_means_the_threads_at_submission_and_is_the_default_of_an_asynchronous_run()
    {
        var all = new RunOptions { Parallel = RunOptions.AllThreads, Threads = 12 };

        Assert.Equal(12, Planner.Plan(Of(0), all).Parallel);
        Assert.Equal(40, Planner.Plan(Of(0), all, threads: 40).Parallel);
        Assert.Equal(40, Planner.Plan(Of(0), new RunOptions { Async = true }, threads: 40).Parallel);
    }

    [Fact]
    public void Fewer_points_than_islands_are_refused_unless_they_are_all_the_threads()
    {
        var options = new RunOptions { Algorithm = "de", Islands = 8, Parallel = 2 };

        Assert.Equal("parallel", Assert.Throws<InputException>(() => Planner.Plan(Of(0), options)).Option);
        Assert.Equal(8, Planner.Plan(Of(0), options with { Parallel = RunOptions.AllThreads }, threads: 2).Parallel);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Constraints_that_no_point_meets_end_the_run_without_a_call(string algorithm)
    {
        var problem = Of(0).SubjectTo("ball", x => x.Sum(value => value * value), Limit.AtMost(1))
            .SubjectTo("far", x => x.Sum(), Limit.AtLeast(9)).AsCostly();

        var result = new PlainLoop(problem, new RunOptions { Algorithm = algorithm, Seed = 1, Evaluations = 200, Parallel = 16 }).Result();

        Assert.Equal((StopReason.Infeasible, 0), (result.Stop, _calls.Count));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-2)]
    [InlineData(4097)]
    public void A_number_out_of_range_is_refused(int parallel)
    {
        var refusal = Assert.Throws<InputException>(() => Planner.Plan(Of(0), new RunOptions { Parallel = parallel }));

        Assert.Contains("4096", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(64, 8, 8, false, "--parallel 64")]
    [InlineData(8, 2.7, 8, false, "--async")]
    [InlineData(8, 2.7, 8, true, null)]
    [InlineData(64, 55, 64, false, null)]
    [InlineData(2, 1, 1, false, null)]
    public void Idle_workers_get_the_option_that_would_use_them(int threads, double busy, int inFlight, bool isAsync, string? option)
    {
        var advice = new WorkerUse(threads, 0, 10 * busy, 10 * threads).Advised(inFlight, isAsync, evaluations: 1000).Advice;

        Assert.True(option is null ? advice is null : advice!.Contains(option, StringComparison.Ordinal), advice);
    }

    private static RunOptions Drawn(string algorithm, Random random) => new()
    {
        Algorithm = algorithm,
        Seed = random.Next(),
        Evaluations = random.Next(30, 400),
        Parallel = (2 * random.Next(2, 45)) + 1,
        Islands = random.Next(2) == 0 ? null : random.Next(2, 5),
        MigrationInterval = random.Next(2) == 0 ? null : random.Next(1, 60),
        Target = random.Next(4) == 0 ? 20 : null,
        StartingPoints = random.Next(3) == 0 ? [[1, 0, 2], [0, 0, 0]] : [],
        Parameters = algorithm.StartsWith("auto", StringComparison.Ordinal) && random.Next(2) == 0
            ? new Dictionary<string, double> { ["surrogate"] = 0 }
            : [],
    };

    private static double Valley(Candidate x) => x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(a - 1, 2)).Sum();

    private static double Ellipsoid(Candidate x) => Enumerable.Range(1, x.Count).Sum(n => n * n * Math.Pow(x.Take(n).Sum() - n, 2));

    private Problem Of(int kind)
    {
        var variable = kind == 1 ? Variable.Integer("x", -40, 40) : Variable.Continuous("x", -5, 5);
        var problem = Problem.Minimize(
            x =>
            {
                _calls.Add(string.Join(' ', x));
                return kind == 2 && x[0] < 0 ? throw new ArithmeticException("The mesh folded.")
                    : kind == 3 ? Valley(x) + (BitConverter.DoubleToInt64Bits(x[0]) % 7)
                    : Valley(x);
            },
            variable.Repeat(3));
        return kind switch
        {
            2 => problem.AsCostly(),
            3 => problem.AsNoisy(),
            4 => problem.SubjectTo("sum", x => x.Sum(), Limit.AtMost(3)).AsCostly(),
            5 => problem.SubjectTo("ball", x => x.Sum(value => value * value), Limit.EqualTo(5)),
            6 => problem.AsCostly(),
            _ => problem,
        };
    }

    private string[] TakeCalls()
    {
        string[] calls = [.. _calls.Order(StringComparer.Ordinal)];
        _calls.Clear();
        return calls;
    }
}
