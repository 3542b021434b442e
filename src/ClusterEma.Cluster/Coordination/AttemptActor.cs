using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// One placement of a run, until the run ends, a node is lost or the islands should move. It keeps the timers, and routes messages to
/// an <see cref="IslandStarter"/>, an <see cref="EpochLoop"/> and a <see cref="LendingDirectory"/>.
/// </summary>
internal sealed class AttemptActor(
    AttemptStart start, ActiveRun run, CoordinatorContext shared, RunPlacement placement, RecordEntry[] replay)
    : UntypedActor, IWithTimers
{
    private static readonly TimeSpan HaltTimeout = TimeSpan.FromMilliseconds(300);

    private readonly Stopwatch _sinceStartRequest = new();

    // Null only where the placement failed, and then the attempt is over.
    private Parts? _parts;
    private bool _hasCaughtUp;
    private bool _isOver;

    private enum Signal
    {
        Tick,
        HaltOverdue,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    // The run has been placed already, but nodes may have come or gone while its checkpoint was read.
    protected override void PreStart()
    {
        if (!placement.TryPlace(out _))
        {
            Leave(new AttemptOver("its nodes were gone", IsLoss: false));
            return;
        }

        placement.Nodes.Select(worker => worker.Node).Distinct().ToList().ForEach(node => Context.Watch(node));
        var (attempt, tracker, from, record) = start;
        var opening = new OpenRun(attempt, Self, run.Definition) { Record = record, Replay = replay, KeepsFolders = run.KeepsFolders };
        var starter = new IslandStarter(opening, placement.Nodes, placement.BytesOn, from?.Islands, shared.Post);
        var lending = new LendingDirectory(opening, placement, shared);
        var epochs = new EpochLoop(
            attempt,
            run,
            shared,
            tracker,
            from?.Seconds ?? 0,
            starter,
            work => placement.AfterEpoch(work, lending.IsActive),
            () => placement.Helpers().Sum(worker => worker.Threads),
            taken => Context.Parent.Tell(taken),
            Leave);
        _parts = new Parts(starter, epochs, lending);
        Timers.StartPeriodicTimer(Signal.Tick, Signal.Tick, shared.Tick);
        RequestIslands(starter);
    }

    protected override void PostStop() => _parts?.Starter.Close();

    protected override void OnReceive(object message)
    {
        if (_isOver || _parts is null || (message is IRunMessage { Attempt: var other } && other != start.Attempt))
        {
            return;
        }

        try
        {
            Route(message, _parts.Starter, _parts.Epochs, _parts.Lending);
        }
        catch (Exception error)
        {
            _parts.Epochs.Fail(error.Message);
        }
    }

    private void Route(object message, IslandStarter starter, EpochLoop epochs, LendingDirectory lending)
    {
        switch (message)
        {
            case RunOpened opened:
                if (!epochs.HasStarted && starter.Take(opened))
                {
                    Context.Watch(opened.Host);
                }

                lending.Take(opened);
                break;
            case HelpWanted wanted:
                lending.Take(wanted);
                break;
            case ThreadsBusy busy:
                epochs.Take(busy);
                break;
            case HelpRefused refused:
                lending.Take(refused);
                break;
            case IslandPlaced placed when !epochs.HasStarted:
                starter.Take(placed);
                if (starter.IsComplete)
                {
                    epochs.Start();
                    WatchTime(epochs);
                }

                break;
            case EpochReport report:
                epochs.Take(report);
                break;
            case Snapshot snapshot:
                epochs.Take(snapshot);
                break;
            case FolderKept kept:
                var address = Array.Find(placement.Helpers(), worker => worker.Node.Equals(kept.Node))?.Address;
                var folder = new KeptFolder(kept.Path, shared.IsLocal ? null : address, kept.Failure);
                run.Folders.Add(folder, kept.Values, kept.Fitness, kept.IsRecheck);
                break;
            case FilesShared mixedUp:
                run.Folders.WarnOfShared(mixedUp.Files);
                break;
            case CheckpointHandled:
                epochs.CheckpointHandled();
                break;
            case SearchFailed failed:
                Halt(epochs, new StopAttempt(null, failed.Reason, failed.IsBadInput));
                break;
            case StopAttempt stop:
                Halt(epochs, stop);
                break;
            case Terminated lost when !epochs.IsHalting:
                Leave(new AttemptOver($"{starter.AddressOf(lost.ActorRef)} was lost", IsLoss: true));
                break;
            case Signal.HaltOverdue:
                epochs.EndWithoutWaiting();
                break;
            case Signal.Tick:
                WatchTime(epochs);
                epochs.Tick();
                if (!epochs.HasStarted && _sinceStartRequest.Elapsed >= shared.RepeatAfter)
                {
                    RequestIslands(starter);
                }

                break;
        }
    }

    private void RequestIslands(IslandStarter starter)
    {
        _sinceStartRequest.Restart();
        starter.Request();
    }

    private void WatchTime(EpochLoop epochs)
    {
        if (_hasCaughtUp || !epochs.HasStarted || !(_hasCaughtUp = epochs.CatchUp()) || run.Plan.Seconds is not { } limit)
        {
            return;
        }

        var left = start.Tracker.Tally.IsOutOfTime ? run.Plan.RecheckSeconds : Math.Max(0.001, limit - epochs.Seconds);
        Timers.StartSingleTimer(StopReason.Time, new StopAttempt(StopReason.Time), TimeSpan.FromSeconds(left));
    }

    private void Halt(EpochLoop epochs, StopAttempt stop)
    {
        if (!epochs.IsHalting)
        {
            epochs.Halt(stop);
            Timers.StartSingleTimer(Signal.HaltOverdue, Signal.HaltOverdue, HaltTimeout);
        }
    }

    private void Leave(object message)
    {
        _isOver = true;
        shared.EndEvaluations(message is AttemptEnded ? start.Record : null);
        Context.Parent.Tell(message);
        Context.Stop(Self);
    }

    private sealed record Parts(IslandStarter Starter, EpochLoop Epochs, LendingDirectory Lending);
}
