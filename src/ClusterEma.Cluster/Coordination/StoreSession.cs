using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>An attempt's number, and the checkpoint that it goes on from.</summary>
internal sealed record Opened(int Attempt, Checkpoint? From);

/// <summary>One run's calls to the store. Calls block, so each gets its own thread; all but renewals keep their order.</summary>
internal sealed class StoreSession(RunStore store, Claim first, bool isNew, long mostRecordBytes)
{
    private readonly RecordWriter _record = new(store, isNew, first.FollowsFailure) { MostBytes = mostRecordBytes };
    private readonly Lock _turns = new();
    private volatile Claim _claim = first;
    private Task _last = Task.CompletedTask;
    private bool _opened;

    public bool IsNew => isNew;

    /// <summary>The number of the latest claim.</summary>
    public int Attempt => _claim.Attempt;

    public string RecordId => $"{_claim.RunId}/{_claim.Created}";

    public bool IsRecordFull => _record.IsFull;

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

    /// <summary>True where the record is full afterwards.</summary>
    public Task<bool> AddToRecordAsync(RecordEntry[] entries, Func<RecordColumns> columns) => InTurn(() =>
    {
        _record.Add(_claim, entries, columns);
        return _record.IsFull;
    });

    public Task<RecordEntry[]> ReplayAsync(ReplayRequest request) => InTurn(() => _record.Replay(_claim, request));

    public Task<string[]> NodesAsync() => InTurn(() => store.Nodes(_claim.RunId));

    public Task<bool> SetNodesAsync(string[] addresses) => InTurn(() => store.SetNodes(_claim, addresses));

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
        lock (_turns)
        {
            var next = Blocking.After(_last, call);
            _last = next;
            return next;
        }
    }
}
