using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Tests.Trials;

public sealed class ServiceHostTests
{
    [Fact]
    public async Task A_run_that_an_earlier_process_submitted_is_taken_over_and_neither_it_nor_an_abandoned_one_stays_stored()
    {
        using var scratch = new Scratch();
        var service = LocalService.Open(scratch.PathOf("runs.db"), 2, null);
        await using var host = new ServiceHost(service, service, keeps: false);
        var options = new RunOptions { Algorithm = "de", Evaluations = 500, Seed = 1 };
        var trial = new Trial(new ProblemSource("sphere"), options) { Id = "earlier" };
        await service.SubmitAsync(new Submission("earlier", trial.Source, trial.Options), default);
        await service.WatchAsync("earlier", default).LastAsync();
        var earlier = await service.ShowAsync("earlier", default);
        var endless = new Trial(trial.Source, trial.Options with { Evaluations = 1_000_000_000_000 });

        var (_, ending) = await TrialRunner.RunAsync([endless, trial], host).FirstAsync();

        Assert.Equal(earlier.Result.Seconds, ending.Result.Seconds);
        Assert.Equal(earlier.Result.Best!.Value, ending.History.Improvements[^1].Fitness.Cost);
        Assert.Empty(await service.ListAsync(10, default));
    }
}
