using System.Collections.Concurrent;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>An attempt's number, and the checkpoint that it goes on from.</summary>
internal sealed record Opened(int Attempt, Checkpoint? From);

/// <summary>One run's calls to the store. Calls block, so each gets its own thread; all but renewals keep their order.</summary>
internal sealed class StoreSession(RunStore store, Claim first, bool isNew, long mostRecordBytes)
{
    private readonly RecordWriter _record = new(store, isNew, first.FollowsFailure) { MostBytes = mostRecordBytes };
    private readonly ConcurrentQueue<(RecordEntry Entry, Func<RecordColumns> Columns)> _unwritten = [];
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

    /// <summary>Keeps an entry until <see cref="WriteRecordAsync"/> or the end of the run has stored it.</summary>
    public void AddToRecord(RecordEntry entry, Func<RecordColumns> columns) => _unwritten.Enqueue((entry, columns));

    /// <summary>True where the record is full afterwards.</summary>
    public Task<bool> WriteRecordAsync() => InTurn(() =>
    {
        WriteRecord();
        return _record.IsFull;
    });

    public Task<RecordEntry[]> ReplayAsync(ReplayRequest request) => InTurn(() => _record.Replay(_claim, request));

    public Task<string[]> NodesAsync() => InTurn(() => store.Nodes(_claim.RunId));

    public Task<bool> SetNodesAsync(string[] addresses) => InTurn(() => store.SetNodes(_claim, addresses));

    public Task EndAsync(Ending ending) => InTurn(() =>
    {
        try
        {
            WriteRecord();
        }
        catch (StoreException error) when (error.Fault != StoreFault.Unavailable)
        {
            // The result matters more, and may still fit.
        }

        store.End(_claim, ending);
    });

    public Task ReleaseAsync() => InTurn(() => store.Release(_claim));

    /// <summary>True where somebody has asked to cancel the run.</summary>
    public Task<bool> RenewAsync(RunProgress? progress) => Blocking.Run(() => store.Renew(_claim, progress));

    private void WriteRecord()
    {
        if (_unwritten.ToArray() is [var (_, columns), ..] all)
        {
            _record.Add(_claim, all.Select(unwritten => unwritten.Entry), columns);
            Array.ForEach(all, written => _unwritten.TryDequeue(out _));
        }
    }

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
