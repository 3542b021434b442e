using System.Runtime.CompilerServices;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Studies.Trials;

/// <summary>Runs trials side by side in this process, without storing them.</summary>
internal static class TrialRunner
{
    /// <summary>
    /// Yields each trial as it ends, which need not be in order. A trial is drawn only when a thread is free, so memory stays flat and
    /// a run's seconds are its own. Cancelling, an error or leaving early stops the trials under way, and none of those is yielded.
    /// </summary>
    public static async IAsyncEnumerable<(Trial Trial, Ending Ending)> RunAsync(
        IEnumerable<Trial> trials, int threads, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        await using var engine = new LocalEngine(threads);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var waiting = trials.GetEnumerator();
        var running = new List<Task<(Trial, Ending)>>();
        try
        {
            while (true)
            {
                while (running.Count < threads && waiting.MoveNext())
                {
                    var trial = waiting.Current;
                    running.Add(Task.Run(() => RunAsync(engine, trial, stop.Token), stop.Token));
                }

                if (running.Count == 0)
                {
                    yield break;
                }

                var ended = await Task.WhenAny(running).WaitAsync(cancellation).ConfigureAwait(false);
                cancellation.ThrowIfCancellationRequested();
                running.Remove(ended);
                yield return await ended.ConfigureAwait(false);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await Task.WhenAll(running.Cast<Task>()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task<(Trial, Ending)> RunAsync(LocalEngine engine, Trial trial, CancellationToken cancellation)
    {
        var loaded = trial.Source.Load();
        var plan = Planner.Plan(loaded.Problem, trial.Options.Over(loaded.Defaults));
        return (trial, await engine.RunAsync(loaded.Problem, plan, null, cancellation).ConfigureAwait(false));
    }
}
