using System.Runtime.CompilerServices;
using ClusterEma.Storage;

namespace ClusterEma.Studies.Trials;

/// <summary>Runs trials side by side.</summary>
internal static class TrialRunner
{
    /// <summary>
    /// Yields each trial as it ends, which need not be in order. A trial is drawn only when a thread is free, so memory stays flat and
    /// a run's seconds are its own. Cancelling, an error or leaving early stops the trials under way, and none of those is yielded.
    /// </summary>
    public static async IAsyncEnumerable<(Trial Trial, Ending Ending)> RunAsync(
        IEnumerable<Trial> trials, ITrialHost host, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var width = await host.WidthAsync(cancellation).ConfigureAwait(false);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var waiting = trials.GetEnumerator();
        var running = new List<Task<(Trial, Ending)>>();
        try
        {
            while (true)
            {
                while (running.Count < width && waiting.MoveNext())
                {
                    var trial = waiting.Current;
                    running.Add(Task.Run(async () => (trial, await host.RunAsync(trial, stop.Token).ConfigureAwait(false)), stop.Token));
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
}
