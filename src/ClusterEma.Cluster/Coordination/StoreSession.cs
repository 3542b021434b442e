using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>An attempt's number, and the checkpoint that it goes on from.</summary>
internal sealed record Opened(int Attempt, Checkpoint? From);

/// <summary>One run's calls to the store. Calls block, so each gets its own thread; all but renewals keep their order.</summary>
internal sealed class StoreSession(RunStore store, Claim first, bool isNew)
{
    private volatile Claim _claim = first;
    private Task _last = Task.CompletedTask;
    private bool _opened;

    /// <summary>Starts an attempt.</summary>
    public Task<Opened> OpenAsync()
    {
        var isFirst = !_opened;
        _opened = true;
        return isFirst && isNew ? Task.FromResult(new Opened(_claim.Attempt, null)) : InTurn(() =>
        {
            _claim = isFirst ? _claim : store.Reclaim(_claim.RunId, _claim.Owner);
            return new Opened(_claim.Attempt, store.LoadCheckpoint(_claim.RunId));
        });
    }

    /// <summary>The result and the history as of the last checkpoint, without the islands' states.</summary>
    public Task<Ending> LastStoredAsync(RunState state) =>
        InTurn(() => new Ending(state, store.Find(_claim.RunId).Result, store.History(_claim.RunId)));

    public Task SaveAsync(Checkpoint checkpoint, RunResult soFar, History history) =>
        InTurn(() => store.Save(_claim, checkpoint, soFar, history));

    public Task EndAsync(Ending ending) => InTurn(() => store.End(_claim, ending));

    public Task ReleaseAsync() => InTurn(() => store.Release(_claim));

    /// <summary>True where somebody has asked to cancel the run.</summary>
    public Task<bool> RenewAsync(RunProgress? progress) => Blocking.Run(() => store.Renew(_claim, progress));

    private Task<bool> InTurn(Action call) => InTurn(() =>
    {
        call();
        return true;
    });

    private Task<T> InTurn<T>(Func<T> call)
    {
        var next = Blocking.After(_last, call);
        _last = next;
        return next;
    }
}
