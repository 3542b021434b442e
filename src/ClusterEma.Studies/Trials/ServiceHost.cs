using ClusterEma.Cluster.Service;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Studies.Trials;

/// <summary>Runs trials as stored runs. A trial that an earlier process submitted is taken over, not repeated.</summary>
/// <param name="runs">A cluster, or a local store.</param>
/// <param name="lifetime">What closes it.</param>
/// <param name="keeps">Whether runs stay in the store. Otherwise each is deleted once it has been read, or given up.</param>
internal sealed class ServiceHost(IRunService runs, IAsyncDisposable lifetime, bool keeps) : ITrialHost
{
    private static readonly TimeSpan TidyingPatience = TimeSpan.FromSeconds(10);

    public async Task<int> WidthAsync(CancellationToken cancellation)
    {
        var status = await runs.StatusAsync(cancellation).ConfigureAwait(false);
        return Math.Max(1, status.Nodes.Where(node => node.State == "up").Sum(node => node.Threads));
    }

    public async Task<Ending> RunAsync(Trial trial, CancellationToken cancellation)
    {
        var id = trial.Id ?? RunIds.New();
        cancellation.ThrowIfCancellationRequested();

        // A submission that is broken off might still arrive after the tidying, so it gets time to end.
        using var grace = new CancellationTokenSource();
        using var registration = cancellation.Register(() => grace.CancelAfter(TidyingPatience));
        try
        {
            var submission = new Submission(id, trial.Source, trial.Options) { Loaded = trial.Loaded };
            var submitted = await runs.SubmitAsync(submission, grace.Token).ConfigureAwait(false);
            var ending = await FollowAsync(submitted, cancellation).ConfigureAwait(false);
            await TidyAsync(id, stop: false, grace.Token).ConfigureAwait(false);
            return ending;
        }
        catch (Exception error) when (error is not StoreException { Fault: StoreFault.Unavailable })
        {
            grace.CancelAfter(TidyingPatience);
            await TidyAsync(id, stop: true, grace.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            throw;
        }
    }

    public ValueTask DisposeAsync() => lifetime.DisposeAsync();

    private async Task<Ending> FollowAsync(StoredRun run, CancellationToken cancellation)
    {
        if (run.State is not (RunState.Running or RunState.Finished))
        {
            await runs.ResumeAsync(run.Id, Extension.None, cancellation).ConfigureAwait(false);
        }

        await runs.WatchAsync(run.Id, cancellation).LastAsync(cancellation).ConfigureAwait(false);
        run = await runs.ShowAsync(run.Id, cancellation).ConfigureAwait(false);
        return run.State == RunState.Finished
            ? new Ending(run.State, run.Result, await runs.HistoryAsync(run.Id, cancellation).ConfigureAwait(false))
            : throw new IOException($"Run {run.Id} of {run.Result.Problem} did not finish: {run.Error ?? "It was cancelled."}");
    }

    private async Task TidyAsync(string id, bool stop, CancellationToken cancellation)
    {
        if (stop)
        {
            await runs.CancelAsync(id, cancellation).ConfigureAwait(false);
        }

        if (!keeps)
        {
            await runs.DeleteAsync(id, cancellation).ConfigureAwait(false);
        }
    }
}
