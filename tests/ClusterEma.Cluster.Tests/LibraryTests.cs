using System.Collections.Concurrent;

namespace ClusterEma.Cluster.Tests;

public sealed class LibraryTests
{
    private static readonly RunOptions Options = new() { Algorithm = "ema", Seed = 4, Islands = 2, Evaluations = 600, Threads = 4 };
    private static readonly Variable Cube = Variable.Continuous("x", -5, 5).Repeat(3);
    private static readonly TimeSpan DownAfter = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData("auto", null)]
    [InlineData("auto", 0.01)]
    [InlineData("climber,ema", null)]
    public void Ask_and_tell_gives_the_result_of_the_optimizer(string algorithm, double? target)
    {
        var problem = Problem.Minimize(Depth, Cube, Variable.Log("k", 0.01, 9));
        var options = Options.WithAlgorithm("climber", context => new Climber(context)) with
        {
            Algorithm = algorithm,
            Islands = 4,
            Evaluations = 9001,
            Target = target,
            StartingPoints = [[3, 3, 3, 0.1], [2, 0, 2, 7]],
        };
        var run = new AskTell(problem, options);
        while (!run.IsDone)
        {
            run.Tell(run.Ask().Select(Depth));
        }

        Assert.Equal(run.Result.Fingerprint(), Optimizer.Run(problem, options).Fingerprint());
    }

    [Fact]
    public async Task The_first_exception_is_on_the_result_and_the_same_on_any_number_of_threads()
    {
        var thrown = new ConcurrentBag<Exception>();
        var problem = Problem.Minimize(p => p[0] < 3 ? Depth(p) : throw Noted(new IOException($"at {p[0]}")), Cube);
        var result = await Optimizer.RunAsync(problem, Options);
        Assert.Equal((thrown.Count, true), (result.FailedEvaluations, result.Best!.IsFeasible));
        Assert.Contains(result.FirstException, thrown);
        Assert.Equal(new PlainLoop(problem, Options).Result().FirstFailure, result.FirstException!.Message);

        Exception Noted(Exception error)
        {
            thrown.Add(error);
            return error;
        }
    }

    [Fact]
    public async Task A_costly_batch_objective_gets_whole_batches_and_the_same_result()
    {
        var sizes = new List<int>();
        var batch = Objective.AsyncBatch(async (points, cancellation) =>
        {
            sizes.Add(points.Count);
            await Task.Delay(10, cancellation);
            return points.Select(Depth).ToArray();
        });
        var options = Options with { Algorithm = "random", Islands = 1, Evaluations = 230, MigrationInterval = 1000 };
        var result = await Optimizer.RunAsync(Problem.Minimize(batch, Cube), options);
        Assert.Equal([50, 50, 50, 50, 30], sizes);
        Assert.Equal(new PlainLoop(Problem.Minimize(Depth, Cube), options).Result().Fingerprint(), result.Fingerprint());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task With_points_in_flight_an_island_s_batches_are_whole_and_come_one_at_a_time(bool isAsync)
    {
        var (sizes, underWay) = (new List<int>(), 0);
        var batch = Objective.AsyncBatch(async (points, cancellation) =>
        {
            sizes.Add(points.Count * Interlocked.Increment(ref underWay));
            await Task.Delay(points.Count, cancellation);
            Interlocked.Decrement(ref underWay);
            return points.Select(Depth).ToArray();
        });
        var options = Options with { Algorithm = "de", Islands = 1, Evaluations = 150, MigrationInterval = 50, Threads = 4 };

        await Optimizer.RunAsync(Problem.Minimize(batch, Cube), options with { Parallel = 23, Async = isAsync });

        Assert.Equal([23, 23, 4, 23, 23, 4, 23, 23, 4], sizes);
    }

    [Fact]
    public async Task All_threads_are_the_cores_unless_the_options_name_them()
    {
        var (problem, options) = (Problem.Minimize(Depth, Cube), Options with { Islands = 1, Parallel = RunOptions.AllThreads });

        Assert.Equal(4, (await Optimizer.RunAsync(problem, options)).Parallel);
        Assert.Equal(Environment.ProcessorCount, (await Optimizer.RunAsync(problem, options with { Threads = null })).Parallel);
    }

    [Fact]
    public async Task A_batch_with_the_wrong_count_fails_as_a_whole()
    {
        var options = Options with { Algorithm = "random", Islands = 1, Evaluations = 7 };
        var result = await Optimizer.RunAsync(Problem.Minimize(Objective.Batch(points => points.Skip(1).Select(Depth)), Cube), options);
        Assert.Equal((7, "The objective gave 6 values for a batch of 7 points."), (result.FailedEvaluations, result.FirstFailure));
    }

    [Fact]
    public async Task An_async_objective_runs_on_all_threads_and_is_cancelled_with_the_run()
    {
        using var cancel = new CancellationTokenSource();
        var (calls, ended, allEnded) = (0, 0, new TaskCompletionSource());
        var endless = Objective.Async(async (point, cancellation) =>
        {
            if (Interlocked.Increment(ref calls) == 4)
            {
                await cancel.CancelAsync();
            }

            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _ = Interlocked.Increment(ref ended) == 4 && allEnded.TrySetResult();
            return point[0];
        });
        var result = await Optimizer.RunAsync(Problem.Minimize(endless, Cube), Options, null, cancel.Token).WaitAsync(DownAfter);
        await allEnded.Task.WaitAsync(DownAfter);
        Assert.Equal((StopReason.Cancelled, 0, 4), (result.Stop, result.FailedEvaluations, calls));
    }

    [Fact]
    public void A_faulty_algorithm_or_an_external_objective_ends_the_run_with_the_reason()
    {
        static RunResult Asking(Func<double[][]> ask) =>
            Optimizer.Run(Problem.Minimize(Depth, Cube), Options.WithAlgorithm("mine", _ => new Scripted(ask)));
        Assert.Equal("The algorithm 'mine' asked for no point.", Assert.Throws<InputException>(() => Asking(() => [])).Message);
        Assert.Contains("2 coordinates", Assert.Throws<InputException>(() => Asking(() => [[1, 2]])).Message, StringComparison.Ordinal);
        var crash = Assert.Throws<InvalidOperationException>(() => Asking(() => throw new IOException("boom")));
        Assert.StartsWith("The algorithm 'mine' threw System.IO.IOException: boom", crash.Message, StringComparison.Ordinal);
        var external = Assert.Throws<InputException>(() => Optimizer.Run(Problem.Minimize(Objective.External, Cube)));
        Assert.Contains("only AskTell", external.Message, StringComparison.Ordinal);
    }

    private static double Depth(Candidate point) => TestProblems.SquaredDistance(point.AsSpan(), 1);

    private sealed class Scripted(Func<double[][]> ask) : SearchAlgorithm
    {
        public override IEnumerable<double[]> Ask() => ask();

        public override void Tell(IReadOnlyList<ScoredPoint> points)
        {
        }
    }
}
