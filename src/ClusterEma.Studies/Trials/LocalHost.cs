using ClusterEma.Cluster.Hosting;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Studies.Trials;

/// <summary>Runs trials in this process, in one actor system and without storing them.</summary>
internal sealed class LocalHost(int threads) : ITrialHost
{
    private readonly LocalEngine _engine = new(threads) { KeepsFolders = false };

    public Task<int> WidthAsync(CancellationToken cancellation) => Task.FromResult(threads);

    public Task<Ending> RunAsync(Trial trial, CancellationToken cancellation)
    {
        var loaded = trial.Loaded ?? trial.Source.Load();
        return _engine.RunAsync(loaded.Problem, Planner.Plan(loaded.Problem, trial.Options.Over(loaded.Defaults)), null, cancellation);
    }

    public ValueTask DisposeAsync() => _engine.DisposeAsync();
}
