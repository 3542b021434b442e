using System.Collections.Concurrent;

namespace ClusterEma.Cluster.Tests;

public sealed class OptimizerTests
{
    private static readonly RunOptions Options = new() { Algorithm = "ema", Seed = 11, Islands = 5, Evaluations = 30_011 };
    private static readonly Variable[] Cube = [Variable.Continuous("x", -5, 5).Repeat(3)];

    [Theory]
    [InlineData(1, Topology.Ring)]
    [InlineData(2, Topology.Random)]
    [InlineData(8, Topology.Full)]
    public async Task Actors_give_the_result_of_a_plain_loop_on_any_number_of_threads(int threads, Topology topology)
    {
        var options = Options with { Threads = threads, Topology = topology };
        var result = await Optimizer.RunAsync(TestProblems.Sphere(12), options);
        Assert.Equal(new PlainLoop(TestProblems.Sphere(12), options).Result().Fingerprint(), result.Fingerprint());
    }

    [Theory]
    [InlineData(3)]
    [InlineData(10_007)]
    public async Task The_objective_is_called_exactly_as_often_as_the_budget_says(int budget)
    {
        var calls = 0;
        var problem = TestProblems.Of(Cube, (x, _) => x[0] + (0 * Interlocked.Increment(ref calls)));
        var result = await Optimizer.RunAsync(problem, Options with { Evaluations = budget, Threads = 4 });
        Assert.Equal((budget, budget), (calls, result.Evaluations));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task A_costly_batch_uses_all_threads_and_no_more_with_the_same_result(int islands)
    {
        var (inside, most, gate) = (0, 0, new Lock());
        var problem = TestProblems.Of(Cube, (x, _) =>
        {
            lock (gate)
            {
                most = Math.Max(most, Interlocked.Increment(ref inside));
            }

            Thread.Sleep(3);
            Interlocked.Decrement(ref inside);
            return TestProblems.SquaredDistance(x, 1);
        });
        var options = Options with { Islands = islands, Evaluations = 601, Threads = 4 };
        var result = await Optimizer.RunAsync(problem, options);
        Assert.Equal(4, most);
        var quick = TestProblems.Of(Cube, (x, _) => TestProblems.SquaredDistance(x, 1));
        Assert.Equal(new PlainLoop(quick, options).Result().Fingerprint(), result.Fingerprint());
    }

    [Fact]
    public async Task Idle_threads_help_one_island_with_short_batches_and_change_nothing()
    {
        var (calls, threads) = (0, new ConcurrentDictionary<int, string?>());
        var problem = TestProblems.Of(Cube, (x, _) =>
        {
            Interlocked.Increment(ref calls);
            threads[Environment.CurrentManagedThreadId] = Thread.CurrentThread.Name;
            Thread.SpinWait(100);
            return x[0] > 4.9 ? throw new InvalidOperationException("Out of range.") : TestProblems.SquaredDistance(x, 1);
        });
        var options = Options with { Islands = 1, Threads = 2, MigrationInterval = Options.Evaluations };

        var result = await Optimizer.RunAsync(problem, options);

        Assert.Equal(options.Evaluations, calls);
        Assert.Equal(2, threads.Values.Count(name => name == "ema-search"));
        Assert.Equal(new PlainLoop(problem, options).Result().Fingerprint(), result.Fingerprint());
    }

    [Fact]
    public async Task Time_ends_a_run_that_has_no_budget()
    {
        var options = Options with { Evaluations = null, Time = TimeSpan.FromMilliseconds(300) };
        var result = await Optimizer.RunAsync(TestProblems.Sphere(3), options);
        Assert.Equal(StopReason.Time, result.Stop);
        Assert.True(result.Seconds >= 0.29);
    }

    [Fact]
    public async Task Progress_and_cancellation_work_inside_an_epoch_and_the_best_never_gets_worse()
    {
        using var cancel = new CancellationTokenSource();
        var seen = new List<double>();
        var progress = new Observer<RunProgress>(report =>
        {
            seen.AddRange(report.Best is { } best ? [best.Value] : []);
            if (seen.Count == 3)
            {
                cancel.Cancel();
            }
        });
        var endless = Options with { Evaluations = 1_000_000_000_000, MigrationInterval = 1_000_000_000_000 };
        var result = await Optimizer.RunAsync(TestProblems.Sphere(200), endless, progress, cancel.Token);
        Assert.Equal(StopReason.Cancelled, result.Stop);
        seen.Add(result.Best!.Value);
        Assert.Equal(seen.OrderDescending(), seen);
    }

    [Fact]
    public async Task Cancelling_does_not_wait_for_an_evaluation_that_hangs()
    {
        using var cancel = new CancellationTokenSource();
        var (calls, release) = (0, new TaskCompletionSource());
        var problem = TestProblems.Of(Cube, (x, _) =>
        {
            if (Interlocked.Increment(ref calls) > 5)
            {
                cancel.Cancel();
                release.Task.Wait();
            }

            Thread.Sleep(120);
            return x[0];
        });
        var options = Options with { Islands = 1, Threads = 1 };
        var result = await Optimizer.RunAsync(problem, options, null, cancel.Token).WaitAsync(TimeSpan.FromMinutes(1));
        release.SetResult();
        Assert.Equal((StopReason.Cancelled, 5, true), (result.Stop, result.Evaluations, result.Best is not null));
    }
}
