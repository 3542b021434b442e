using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

internal sealed record RunUpdate(RunState State, RunProgress? Progress)
{
    public bool IsLast => State is not (RunState.Running or RunState.Interrupted);

    /// <summary>Polls until the run has ended.</summary>
    public static async IAsyncEnumerable<RunUpdate> UntilLastAsync(Func<Task<RunUpdate>> poll)
    {
        RunUpdate update;
        do
        {
            yield return update = await poll().ConfigureAwait(false);
        }
        while (!update.IsLast);
    }
}
