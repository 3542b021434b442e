using System.Diagnostics;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Takes an attempt's islands through the epochs: it starts each, collects the reports, takes checkpoints in between and ends the run.
/// <c>reasonToMove</c> is asked after each epoch, with each island's evaluations and seconds. <c>store</c> gets each checkpoint, and
/// <c>leave</c> the attempt's last message. <c>countThreads</c> gives the threads that could evaluate for it now.
/// </summary>
internal sealed class EpochLoop(
    Attempt attempt,
    ActiveRun run,
    CoordinatorContext shared,
    RunTracker tracker,
    double earlierSeconds,
    IslandStarter islands,
    Func<(long Evaluations, double Seconds)[], string?> reasonToMove,
    Func<int> countThreads,
    Action<CheckpointTaken> store,
    Action<object> leave)
{
    private readonly Stopwatch _clock = new();
    private readonly Stopwatch _sinceRequest = new();
    private readonly Stopwatch _sinceCheckpoint = new();
    private readonly IslandReport?[] _reports = new IslandReport?[run.Plan.Islands];
    private readonly double[] _seconds = new double[run.Plan.Islands];

    // The request that each island has yet to answer.
    private readonly Dictionary<int, IRunMessage> _awaited = [];
    private readonly WorkerMeter _meter = new(run.Workers);
    private double _earlierSeconds = earlierSeconds;
    private Phase _phase;
    private long _publishedEpoch = -1;
    private Links[]? _links;
    private byte[][] _states = [];
    private TimeSpan? _checkpointAfter = shared.CheckpointEvery;
    private string? _reasonToMove;
    private StopAttempt? _stop;

    private enum Phase
    {
        NotStarted,
        Searching,
        Snapshotting,
        Halting,
    }

    public bool HasStarted => _phase != Phase.NotStarted;

    public bool IsHalting => _phase == Phase.Halting;

    /// <summary>How long the run has searched, in this attempt and those before it.</summary>
    public double Seconds => _earlierSeconds + _clock.Elapsed.TotalSeconds;

    /// <summary>
    /// Whether the run is back where it stood when it was stopped, which is beyond its checkpoint. Then its clock is set no earlier than
    /// it was there, since recorded evaluations take no time. Until then no time limit may end it with less than it had.
    /// </summary>
    public bool CatchUp()
    {
        if (run.Earlier is { } earlier && tracker.Evaluations < earlier.Evaluations && tracker.Progress(0, _reports) is var now
            && (now.Evaluations < earlier.Evaluations || FitnessOf(earlier.BestScore).Beats(FitnessOf(now.Best))))
        {
            return false;
        }

        _earlierSeconds += Math.Max(0, (run.Earlier?.Seconds ?? 0) - Seconds);
        return true;

        Fitness FitnessOf(Score? score) => score is { } known ? new(run.Problem.Signed(known.Value), known.Violation) : Fitness.Failed;
    }

    /// <summary>Begins the first epoch. Every island must have been started.</summary>
    public void Start()
    {
        _clock.Start();
        _sinceCheckpoint.Start();
        BeginEpoch();
    }

    /// <summary>Publishes the progress, and repeats the requests that are overdue.</summary>
    public void Tick()
    {
        var progress = tracker.Progress(Seconds, _reports);
        run.Publish(progress with { Workers = MeasureWorkers(progress.Evaluations) });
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

    public void Take(EpochReport report)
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

        _reasonToMove = reasonToMove([.. _reports.Select((done, i) => (done!.Evaluations, _seconds[i]))]);
        Array.Clear(_reports);
        if (run.Store is not null && (_reasonToMove is not null || _sinceCheckpoint.Elapsed >= _checkpointAfter))
        {
            (_states, _checkpointAfter) = (new byte[run.Plan.Islands][], null);
            _sinceCheckpoint.Restart();
            Ask(Phase.Snapshotting, _ => new TakeSnapshot(attempt, tracker.Epoch));
        }
        else
        {
            BeginEpoch();
        }
    }

    public void Take(ThreadsBusy busy) => _meter.Take(busy, _clock.Elapsed.TotalSeconds);

    public void Take(Snapshot snapshot)
    {
        if (_phase != Phase.Snapshotting || snapshot.Epoch != tracker.Epoch || !_awaited.Remove(snapshot.Island))
        {
            return;
        }

        _states[snapshot.Island] = snapshot.State;
        if (_awaited.Count > 0)
        {
            return;
        }

        var checkpoint = new Checkpoint(tracker.Epoch, Seconds, tracker.Save(run.Stamp!), _states);
        var soFar = run.Folders.In(tracker.Result(run.Id, null, Seconds)) with { Workers = run.Workers };
        store(new CheckpointTaken(checkpoint, soFar, tracker.History.Copy()));
        _states = [];
        if (_reasonToMove is { } reason)
        {
            leave(new AttemptOver(reason, IsLoss: false));
        }
        else
        {
            BeginEpoch();
        }
    }

    /// <summary>The last checkpoint is in the store, or has been given up, so another may be taken.</summary>
    public void CheckpointHandled() => _checkpointAfter = shared.CheckpointAfter(_sinceCheckpoint.Elapsed);

    /// <summary>Asks the islands to stop where they are. The run ends when all have answered, or at once if none has begun.</summary>
    public void Halt(StopAttempt stop)
    {
        _stop = stop;
        if (HasStarted)
        {
            Ask(Phase.Halting, _ => new Halt(attempt));
        }
        else
        {
            End(tracker.Tally);
        }
    }

    /// <summary>Ends the run with the islands' latest reports, where some have not answered the halt.</summary>
    public void EndWithoutWaiting() => End(tracker.Including(_reports));

    /// <summary>Ends the run as failed, at its last whole epoch.</summary>
    public void Fail(string error)
    {
        _stop = new StopAttempt(null, error);
        End(tracker.Tally);
    }

    private void BeginEpoch()
    {
        if (_links is null || !run.Plan.KeepsRoutesInto(tracker.Epoch))
        {
            _links = islands.Link(run.Plan.RoutesInto(tracker.Epoch));
        }

        var (epoch, orders, links) = (tracker.Epoch, tracker.Orders(), _links);
        Ask(Phase.Searching, i =>
            new BeginEpoch(attempt, epoch, orders[i].Allowance, links[i].Sources, links[i].Destinations, orders[i].Assignment)
            {
                InFlight = orders[i].InFlight,
            });
    }

    private void Ask(Phase phase, Func<int, IRunMessage> request)
    {
        _phase = phase;
        for (var island = 0; island < run.Plan.Islands; island++)
        {
            _awaited[island] = request(island);
        }

        Request();
    }

    private void Request()
    {
        _sinceRequest.Restart();
        foreach (var (island, request) in _awaited)
        {
            shared.Post(islands[island], request);
        }
    }

    // Threads that serve another run are not idle, and the check of the answer after a time limit needs only one.
    private WorkerUse? MeasureWorkers(long evaluations)
    {
        run.HasSharedThreads |= shared.ActiveRuns.Count > 1 || !run.KeepsFolders;
        var use = tracker.Tally.IsOutOfTime ? run.Workers : _meter.Measure(countThreads(), _clock.Elapsed.TotalSeconds);
        var inFlight = run.Plan.GrowsWithThreads ? int.MaxValue : use is null ? 0 : run.Plan.InFlight(run.Problem);
        return run.Workers = run.HasSharedThreads || run.Problem.Pacing == Pacing.Whole ? use
            : use?.Advised(inFlight, run.Plan.IsAsync, evaluations);
    }

    private void End(RunTally final)
    {
        // Only a spent budget overrules an interruption: the other rules hold at the end of a whole epoch.
        var reason = _stop is null || (_stop.Error is null && final.Stop == StopReason.Evaluations) ? final.Stop : _stop.Reason;
        var state = _stop?.Error is not null ? RunState.Failed : reason == StopReason.Cancelled ? RunState.Cancelled : RunState.Finished;
        var seconds = reason == StopReason.Cancelled ? Seconds : Math.Max(Seconds, run.Earlier?.Seconds ?? 0);
        LargeGarbage.MakeRoom(sizeof(double) * (long)run.Problem.Space.Box.Dimension);
        var (result, workers) = (run.Folders.In(final.Result(run.Id, reason, seconds)), MeasureWorkers(final.Evaluations));
        result = result with { Workers = workers, Warnings = workers?.Advice is { } idle ? [.. result.Warnings, idle] : result.Warnings };
        var ending = new Ending(state, result, final.History, _stop?.Error);
        leave(new AttemptEnded(ending, final.Progress(seconds, null, tracker.AlgorithmOn), _stop?.IsBadInput ?? false)
        {
            ToRecheck = reason == StopReason.Time && final is { AwaitsRecheck: true, IsOutOfTime: false, Evaluations: > 0 }
                && seconds / final.Evaluations < run.Plan.RecheckSeconds ? final : null,
        });
    }
}
