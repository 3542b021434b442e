using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Islands;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>Takes one placement of a run through its epochs, until the run ends, a node is lost or the islands should move.</summary>
internal sealed class AttemptActor(Attempt attempt, ActiveRun run, CoordinatorContext shared, RunPlacement placement, RunTracker tracker, Checkpoint? from)
    : UntypedActor, IWithTimers
{
    private static readonly TimeSpan HaltPatience = TimeSpan.FromMilliseconds(300);

    private readonly int _islands = run.Plan.Islands;
    private readonly Stopwatch _clock = new();
    private readonly Stopwatch _sinceRequest = new();
    private readonly Stopwatch _sinceCheckpoint = new();
    private readonly IslandReport?[] _reports = new IslandReport?[run.Plan.Islands];
    private readonly double[] _seconds = new double[run.Plan.Islands];

    // The request that each island has yet to answer.
    private readonly Dictionary<int, IRunMessage> _awaited = [];
    private Phase _phase;
    private long _publishedEpoch = -1;
    private IslandStarter? _starter;
    private LendingDirectory? _lending;
    private Links[]? _links;
    private byte[][] _states = [];
    private TimeSpan? _checkpointAfter = shared.CheckpointEvery;
    private string? _reasonToMove;
    private StopAttempt? _stop;

    private enum Phase
    {
        Placing,
        Searching,
        Snapshotting,
        Halting,
        Over,
    }

    private enum Signal
    {
        Tick,
        HaltOverdue,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private double Seconds => (from?.Seconds ?? 0) + _clock.Elapsed.TotalSeconds;

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(Signal.Tick, Signal.Tick, shared.Tick);
        Place();
    }

    protected override void PostStop() => _starter?.Close();

    protected override void OnReceive(object message)
    {
        if (_phase == Phase.Over || (message is IRunMessage { Attempt: var other } && other != attempt))
        {
            return;
        }

        try
        {
            Handle(message);
        }
        catch (Exception error)
        {
            _stop = new StopAttempt(null, error.Message);
            End(tracker.Tally);
        }
    }

    private void Handle(object message)
    {
        switch (message)
        {
            case RunOpened opened when _phase == Phase.Placing && _starter!.Take(opened):
                Context.Watch(opened.Host);
                _lending!.Take(opened);
                break;
            case RunOpened opened:
                _lending!.Take(opened);
                break;
            case HelpWanted wanted:
                _lending!.Take(wanted);
                break;
            case HelpRefused refused:
                _lending!.Take(refused);
                break;
            case IslandPlaced placed when _phase == Phase.Placing:
                _starter!.Take(placed);
                StartIfPlaced();
                break;
            case EpochReport report:
                Take(report);
                break;
            case Snapshot snapshot when _phase == Phase.Snapshotting && snapshot.Epoch == tracker.Epoch && _awaited.Remove(snapshot.Island):
                Take(snapshot);
                break;
            case CheckpointHandled:
                _checkpointAfter = shared.CheckpointAfter(_sinceCheckpoint.Elapsed);
                break;
            case SearchFailed failed:
                Halt(new StopAttempt(null, failed.Reason, failed.IsBadInput));
                break;
            case StopAttempt stop:
                Halt(stop);
                break;
            case Terminated lost when _phase != Phase.Halting:
                Leave(new AttemptOver($"{_starter!.AddressOf(lost.ActorRef)} was lost", IsLoss: true));
                break;
            case Signal.HaltOverdue:
                End(tracker.Including(_reports));
                break;
            case Signal.Tick:
                Tick();
                break;
        }
    }

    private void Tick()
    {
        run.Publish(tracker.Progress(Seconds, _reports));
        if (run.Store is not null && _publishedEpoch != tracker.Epoch)
        {
            _publishedEpoch = tracker.Epoch;
            run.Publish(tracker.History.Copy());
        }

        if (_sinceRequest.Elapsed >= shared.RepeatAfter)
        {
            Request();
        }
    }

    // The run has been placed already, but nodes may have come or gone while its checkpoint was read.
    private void Place()
    {
        if (placement.TryPlace(out _))
        {
            placement.Nodes.Select(worker => worker.Node).Distinct().ToList().ForEach(node => Context.Watch(node));
            var opening = new OpenRun(attempt, Self, run.Definition);
            _starter = new IslandStarter(opening, placement.Nodes, placement.BytesOn, from?.Islands, shared.Post);
            _lending = new LendingDirectory(opening, placement, shared);
            Request();
        }
        else
        {
            Leave(new AttemptOver("its nodes were gone", IsLoss: false));
        }
    }

    private void StartIfPlaced()
    {
        if (_starter!.IsComplete)
        {
            _clock.Start();
            _sinceCheckpoint.Start();
            if (run.Plan.Seconds is { } limit)
            {
                var left = TimeSpan.FromSeconds(Math.Max(0.001, limit - Seconds));
                Timers.StartSingleTimer(StopReason.Time, new StopAttempt(StopReason.Time), left);
            }

            BeginEpoch();
        }
    }

    private void BeginEpoch()
    {
        if (_links is null || !run.Plan.KeepsRoutesInto(tracker.Epoch))
        {
            _links = _starter!.Link(run.Plan.RoutesInto(tracker.Epoch));
        }

        var (epoch, orders, links) = (tracker.Epoch, tracker.Orders(), _links);
        Ask(Phase.Searching, i =>
            new BeginEpoch(attempt, epoch, orders[i].Allowance, links[i].Sources, links[i].Destinations, orders[i].Assignment));
    }

    private void Ask(Phase phase, Func<int, IRunMessage> request)
    {
        _phase = phase;
        for (var island = 0; island < _islands; island++)
        {
            _awaited[island] = request(island);
        }

        Request();
    }

    private void Request()
    {
        _sinceRequest.Restart();
        if (_phase == Phase.Placing)
        {
            _starter?.Request();
        }

        foreach (var (island, request) in _awaited)
        {
            shared.Post(_starter![island], request);
        }
    }

    private void Take(EpochReport report)
    {
        var isCurrent = report.Epoch == tracker.Epoch;
        if (isCurrent && report.Report.Evaluations >= (_reports[report.Island]?.Evaluations ?? 0))
        {
            (_reports[report.Island], _seconds[report.Island]) = (report.Report, report.Seconds);
        }

        var answers = _phase == Phase.Halting ? report.Stage == EpochStage.Halted : isCurrent && report.Stage == EpochStage.Finished;
        if (!answers || !_awaited.Remove(report.Island) || _awaited.Count > 0)
        {
            return;
        }

        tracker.Close(_reports);
        if (_phase == Phase.Halting || tracker.Stop is not null)
        {
            End(tracker.Tally);
            return;
        }

        _reasonToMove = placement.AfterEpoch([.. _reports.Select((done, i) => (done!.Evaluations, _lending!.IsActive ? 0 : _seconds[i]))]);
        Array.Clear(_reports);
        if (run.Store is not null && (_reasonToMove is not null || _sinceCheckpoint.Elapsed >= _checkpointAfter))
        {
            (_states, _checkpointAfter) = (new byte[_islands][], null);
            _sinceCheckpoint.Restart();
            Ask(Phase.Snapshotting, _ => new TakeSnapshot(attempt, tracker.Epoch));
        }
        else
        {
            BeginEpoch();
        }
    }

    private void Take(Snapshot snapshot)
    {
        _states[snapshot.Island] = snapshot.State;
        if (_awaited.Count > 0)
        {
            return;
        }

        var checkpoint = new Checkpoint(tracker.Epoch, Seconds, tracker.Save(run.Stamp!), _states);
        Context.Parent.Tell(new CheckpointTaken(checkpoint, tracker.Result(run.Id, null, Seconds), tracker.History.Copy()));
        _states = [];
        if (_reasonToMove is { } reason)
        {
            Leave(new AttemptOver(reason, IsLoss: false));
        }
        else
        {
            BeginEpoch();
        }
    }

    private void Halt(StopAttempt stop)
    {
        if (_phase == Phase.Halting)
        {
            return;
        }

        _stop = stop;
        if (_phase == Phase.Placing)
        {
            End(tracker.Tally);
            return;
        }

        Ask(Phase.Halting, _ => new Halt(attempt));
        Timers.StartSingleTimer(Signal.HaltOverdue, Signal.HaltOverdue, HaltPatience);
    }

    private void End(RunTally final)
    {
        // Only a spent budget overrules an interruption: the other rules hold at the end of a whole epoch.
        var reason = _stop is null || (_stop.Error is null && final.Stop == StopReason.Evaluations) ? final.Stop : _stop.Reason;
        var state = _stop?.Error is not null ? RunState.Failed : reason == StopReason.Cancelled ? RunState.Cancelled : RunState.Finished;
        var seconds = Seconds;
        LargeGarbage.MakeRoom(sizeof(double) * (long)run.Problem.Space.Box.Dimension);
        var ending = new Ending(state, final.Result(run.Id, reason, seconds), final.History, _stop?.Error);
        Leave(new AttemptEnded(ending, final.Progress(seconds, null, tracker.AlgorithmOn), _stop?.IsBadInput ?? false));
    }

    private void Leave(object message)
    {
        _phase = Phase.Over;
        Context.Parent.Tell(message);
        Context.Stop(Self);
    }
}
