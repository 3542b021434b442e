using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Input;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>To the record: collect what the nodes have of earlier attempts, and answer with <see cref="Replay"/>.</summary>
internal sealed record PrepareReplay(RecordAddress Record, ReplayRequest Request);

internal sealed record Replay(RecordEntry[] Entries);

/// <summary>To the run: why its next attempt has not begun.</summary>
internal sealed record ReplayDelayed(string Reason);

/// <summary>To the run: the store refuses its record for good.</summary>
internal sealed record RecordFailed(string Error);

/// <summary>Writes the evaluations that nodes send to a stored run's record, and reads them back for the next attempt.</summary>
internal sealed class RecordActor(ActiveRun run, StoreSession store, CoordinatorContext shared) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan RetryEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan SayWhyAfter = TimeSpan.FromSeconds(2);

    // Only the user's code is worth waiting for absent nodes, and only on a cluster can any be absent.
    private readonly bool _tracksNodes = !shared.IsLocal && run.RunsCode;
    private readonly HashSet<(IActorRef Node, ulong Key)> _unconfirmed = [];
    private readonly HashSet<IActorRef> _collected = [];
    private readonly Stopwatch _preparingFor = new();
    private PrepareReplay? _preparing;

    // The other nodes that the store names; null until they are read.
    private string[]? _storedNodes = store.IsNew ? [] : null;

    // Those that worked for an earlier coordinator and have not joined this one yet.
    private List<string> _absent = [];
    private bool _hasBegun = store.IsNew;
    private bool _isCalling;
    private bool _saidFull;

    private enum Signal
    {
        Ask,
        Retry,
        CheckNodes,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        if (_tracksNodes)
        {
            Timers.StartPeriodicTimer(Signal.CheckNodes, Signal.CheckNodes, TimeSpan.Zero, RetryEvery);
        }
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case SaveEvaluations save:
                foreach (var entry in save.Entries.Where(entry => _unconfirmed.Add((save.Node, entry.Key))))
                {
                    store.AddToRecord(entry, () => run.Columns);
                }

                break;
            case PrepareReplay prepare:
                _preparing = prepare;
                _collected.Clear();
                _preparingFor.Restart();
                Ask();
                break;
            case Signal.Ask:
                Ask();
                break;
            case EvaluationsPending { Count: 0 } pending when pending.Attempt == _preparing?.Record.Attempt:
                _collected.Add(pending.Node);
                break;
            case Called called:
                _isCalling = false;
                called.Then();
                break;
            case CallFailed failed when IsWorthRetrying(failed.Error):
                Timers.StartSingleTimer(Signal.Retry, Signal.Retry, RetryEvery);
                SayWhy(failed.Error.Message);
                break;
            case CallFailed failed:
                Context.Parent.Tell(new RecordFailed(failed.Error.Message));
                break;
            case Signal.Retry:
                _isCalling = false;
                break;
        }

        if (!_isCalling)
        {
            CallStore();
        }
    }

    // Where another process holds the run, its next renewal finds that out.
    private static bool IsWorthRetrying(Exception error) =>
        error is StoreException { Fault: StoreFault.Unavailable or StoreFault.Held } || AvailableMemory.IsTemporary(error);

    private void CallStore()
    {
        if (_unconfirmed.Count > 0)
        {
            var saving = _unconfirmed.ToArray();
            Call(store.WriteRecordAsync(), isFull => Confirm(saving, isFull));
        }
        else if (_tracksNodes && _storedNodes is null)
        {
            Call(store.NodesAsync(), nodes => (_storedNodes, _absent) = (nodes, [.. nodes]));
        }
        else if (_preparing is { } prepare && Awaited() is [])
        {
            Call(store.ReplayAsync(prepare.Request), entries =>
            {
                (_preparing, _hasBegun) = (null, true);
                Context.Parent.Tell(new Replay(entries));
            });
        }
        else if (_tracksNodes && _hasBegun && OtherNodes() is var nodes && !nodes.SequenceEqual(_storedNodes!))
        {
            Call(store.SetNodesAsync(nodes), _ => _storedNodes = nodes);
        }
    }

    private void Call<T>(Task<T> call, Action<T> then)
    {
        _isCalling = true;
        call.PipeTo(Self, success: result => new Called(() => then(result)), failure: error => new CallFailed(Blocking.CauseOf(error)));
    }

    private void Confirm((IActorRef Node, ulong Key)[] saved, bool isFull)
    {
        _unconfirmed.ExceptWith(saved);
        foreach (var keys in saved.GroupBy(entry => entry.Node, entry => entry.Key))
        {
            shared.Post(keys.Key, new EvaluationsSaved(store.RecordId, [.. keys], isFull));
        }

        if (isFull && !_saidFull)
        {
            _saidFull = true;
            shared.Log($"Run {run.Id}: {RecordWriter.FullWarning}");
        }
    }

    private void Ask()
    {
        if (_preparing is null)
        {
            return;
        }

        foreach (var worker in shared.Registry.All.Where(worker => !_collected.Contains(worker.Node)))
        {
            shared.Post(worker.Node, new CollectEvaluations(_preparing.Record));
        }

        if (Awaited() is [_, ..] awaited)
        {
            SayWhy($"It keeps the evaluations that were under way on {string.Join(", ", awaited)}.");
        }

        Timers.StartSingleTimer(Signal.Ask, Signal.Ask, shared.Tick);
    }

    private void SayWhy(string reason)
    {
        if (_preparing is not null && _preparingFor.Elapsed > SayWhyAfter)
        {
            Context.Parent.Tell(new ReplayDelayed(reason));
        }
    }

    // The addresses of the nodes that may yet hand something in.
    private string[] Awaited()
    {
        var workers = shared.Registry.All;
        _absent.RemoveAll(address => _preparingFor.Elapsed > shared.RejoinWait || Array.Exists(workers, one => one.Address == address));
        return [.. workers.Where(worker => !_collected.Contains(worker.Node)).Select(worker => worker.Address), .. _absent];
    }

    private string[] OtherNodes() =>
        [.. shared.Registry.All.Where(worker => worker is { AllowsCode: true, IsCoordinator: false }).Select(worker => worker.Address)];

    private sealed record Called(Action Then);

    private sealed record CallFailed(Exception Error);
}
