using ClusterEma.Problems.Sources;
using ClusterEma.Storage;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Tests.Trials;

public sealed class TrialRunnerTests
{
    [Fact]
    public async Task Every_trial_ends_once_with_a_history_and_a_result_that_the_threads_do_not_change()
    {
        Trial[] trials = [.. Enumerable.Range(1, 8).Select(seed => Sphere(seed, 1000))];

        var alone = await RunAsync(trials, 1).ToListAsync();
        var together = await RunAsync(trials, 3).ToDictionaryAsync(run => run.Trial, run => run.Ending);

        Assert.Equal(trials, alone.Select(run => run.Trial));
        Assert.Equal(trials.Length, alone.Select(run => run.Ending.Result.Best!.Value).Distinct().Count());
        Assert.All(alone, run => Assert.Equal(run.Ending.Result.Best!.Value, together[run.Trial].History.Improvements[^1].Fitness.Cost));
    }

    [Fact]
    public async Task A_long_trial_holds_up_no_other_and_an_endless_sequence_is_drawn_only_as_threads_come_free()
    {
        var drawn = 0;
        var endless = Enumerable.Range(0, int.MaxValue).Select(seed => Sphere(seed, drawn++ == 0 ? 1_000_000_000_000 : 500));

        var ended = await RunAsync(endless, 2).Take(5).ToListAsync();

        Assert.Equal([1, 2, 3, 4, 5], ended.Select(run => run.Ending.Result.Seed));
        Assert.Equal(6, drawn);
    }

    [Fact]
    public async Task Cancelling_yields_no_unfinished_trial()
    {
        using var cancellation = new CancellationTokenSource();
        await using var host = new LocalHost(2);
        await using var runs = TrialRunner.RunAsync([Sphere(1, 1_000_000_000_000), Sphere(2, 500)], host, cancellation.Token)
            .GetAsyncEnumerator();
        Assert.True(await runs.MoveNextAsync());

        await cancellation.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await runs.MoveNextAsync());
    }

    [Fact]
    public async Task A_bad_trial_stops_the_rest_with_its_own_error()
    {
        Trial[] trials = [Sphere(1, 1_000_000_000_000), new(new ProblemSource("spere"), new RunOptions())];

        var error = await Assert.ThrowsAsync<InputException>(async () => await RunAsync(trials, 2).ToListAsync());

        Assert.Contains("spere", error.Message, StringComparison.Ordinal);
    }

    private static async IAsyncEnumerable<(Trial Trial, Ending Ending)> RunAsync(IEnumerable<Trial> trials, int threads)
    {
        await using var host = new LocalHost(threads);
        await foreach (var run in TrialRunner.RunAsync(trials, host))
        {
            yield return run;
        }
    }

    private static Trial Sphere(long seed, long evaluations) => new(
        new ProblemSource("sphere", Dimension: 5),
        new RunOptions { Algorithm = "ema", Islands = 1, Seed = seed, Evaluations = evaluations });
}
