using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Input;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Sees one run through to its end. Recovery from anything, and every move, is the same: raise the attempt number, load the last
/// checkpoint and the evaluations recorded since, place the islands, go on.
/// Before each attempt it waits until nodes have memory for the run.
/// </summary>
internal sealed class RunActor(ActiveRun run, CoordinatorContext shared, RunPlacement placement) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan RenewEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromMilliseconds(500);

    private readonly Stopwatch _storeOutage = new();
    private IActorRef? _attempt;
    private IActorRef? _record;

    // The next attempt, while it waits for its replay.
    private AttemptStart? _next;
    private int _attempts;
    private AttemptOver? _over;
    private StopAttempt? _stop;
    private AttemptEnded? _ended;

    // How the run ends if its best point cannot be evaluated again after the time has run out.
    private AttemptEnded? _timedOut;
    private RunResult? _soFar = run.Earlier;
    private string[] _notes = [];
    private bool _isWaiting;
    private bool _renewing;
    private bool _done;

    private enum Step
    {
        Place,
        Load,
        Open,
        StopWaiting,
        Save,
        Renew,
        End,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private RecordAddress? Record => run.Store is { } store ? new(store.RecordId, store.Attempt, _record!) : null;

    // From the end of one attempt until the next has its claim, a renewal may still be made under the earlier claim.
    private bool IsBetweenClaims => _attempt is null && _next is null && !_isWaiting;

    protected override void PreStart()
    {
        Telemetry.Runs.Add(1);
        Place();
        if (run.Store is { } store)
        {
            _record = Context.ActorOf(Actors.Props(() => new RecordActor(run, store, shared)));
            Timers.StartPeriodicTimer(Step.Renew, Step.Renew, RenewEvery);
        }
    }

    protected override void PostStop()
    {
        Telemetry.Runs.Add(-1);
        placement.Release();
        if (!_done)
        {
            ReleaseLease(new Outcome(EndingSoFar(RunState.Interrupted, null), IsStored: true));
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Step.Place:
                Place();
                break;
            case Step.Load:
                Await(Step.Load, run.LoadAsync());
                break;
            case Step.Open or Stored { Step: Step.Load }:
                Open();
                break;
            case Step.StopWaiting:
                StopWaiting();
                break;
            case Stored { Step: Step.StopWaiting, Call: Task<Ending> { Result: var stored } }:
                var result = stored.Result with { Stop = _stop!.Reason };
                End(new AttemptEnded(stored with { Result = result, Error = _stop.Error }, ProgressOf(result), IsBadInput: false));
                break;
            case Stored { Call: Task<Opened> { Result: var opened } } when _timedOut is { ToRecheck: { } tally }:
                BeginRecheck(opened.Attempt, tally, _timedOut.Ending.Result.Seconds);
                break;
            case Stored { Call: Task<Opened> { Result: var opened } }:
                Begin(opened.Attempt, opened.From);
                break;
            case Replay replay when _next is not null:
                StartNext(replay.Entries);
                break;
            case ReplayDelayed delayed when _next is not null:
                run.Publish(run.Progress! with { Waiting = delayed.Reason });
                break;
            case RecordFailed failed:
                Stop(new StopAttempt(null, failed.Error));
                break;
            case CheckpointTaken taken:
                _soFar = WithRecordWarning(taken.SoFar);
                Await(Step.Save, run.Store!.SaveAsync(taken.Checkpoint, _soFar, taken.History));
                break;
            case Stored { Step: Step.Save }:
                Telemetry.Checkpoints.Add(1);
                _attempt?.Tell(new CheckpointHandled());
                break;
            case Step.Renew when !_renewing && _ended is null:
                _renewing = true;
                Await(Step.Renew, run.Store!.RenewAsync(run.Progress));
                break;
            case Stored { Step: Step.Renew, Call: Task<bool> { Result: var cancelled } }:
                _renewing = false;
                Stop(cancelled ? new StopAttempt(StopReason.Cancelled) : null);
                break;
            case CancelRun:
                Stop(new StopAttempt(StopReason.Cancelled));
                break;
            case AttemptOver when _timedOut is not null:
                End(_timedOut);
                break;
            case AttemptEnded { ToRecheck: { } tally } ended when _stop is null:
                (_attempt, _timedOut, tally.IsOutOfTime) = (null, ended, true);
                Open();
                break;
            case AttemptOver over:
                (_attempt, _over) = (null, over);
                Telemetry.Recoveries.Add(over.IsLoss ? 1 : 0);
                Place();
                break;
            case AttemptEnded ended:
                End(ended);
                break;
            case Step.End:
                Await(Step.End, run.Store!.EndAsync(_ended!.Ending));
                break;
            case Stored { Step: Step.End }:
                Finish(new Outcome(_ended!.Ending, IsStored: true) { IsBadInput = _ended.IsBadInput });
                break;
            case Terminated { ActorRef: var attempt } when attempt.Equals(_attempt):
                Abandon("The coordinator of this run failed.");
                break;
            case StoreFailed { Step: Step.Load, Error: var error } when AvailableMemory.IsTemporary(error):
                Timers.StartSingleTimer(Step.Place, Step.Place, RetryEvery);
                break;
            case StoreFailed failed:
                Handle(failed);
                break;
        }
    }

    // The checkpoint is read only afterwards, since it is a large part of the memory.
    private void Place()
    {
        if (placement.TryPlace(out var waiting))
        {
            if (_isWaiting)
            {
                _isWaiting = false;
                run.Publish(run.Progress! with { Waiting = null });
            }

            Await(Step.Load, run.LoadAsync());
        }
        else if (_stop is not null)
        {
            StopWaiting();
        }
        else
        {
            Wait(waiting);
        }
    }

    private void Wait(string reason)
    {
        if (!_isWaiting)
        {
            _isWaiting = true;
            shared.Log($"Run {run.Id}: waiting. {reason}");
            run.Unload();
        }

        if (run.Progress?.Waiting != reason)
        {
            run.Publish(ProgressOf(_soFar) with { Waiting = reason });
        }

        Timers.StartSingleTimer(Step.Place, Step.Place, shared.Tick);
    }

    // Ends a run that is stopped while it waits, as it stood at its last checkpoint.
    private void StopWaiting()
    {
        var state = _stop!.Error is null ? RunState.Cancelled : RunState.Failed;
        placement.Release();
        Await(Step.StopWaiting, run.Store?.LastStoredAsync(state) ?? Task.FromResult(EndingSoFar(state, null)));
    }

    private RunProgress ProgressOf(RunResult? result)
    {
        var (evaluations, seconds) = (result?.Evaluations ?? 0, result?.Seconds ?? 0);
        var fraction = run.Plan.FractionSpent(evaluations, seconds);
        return new RunProgress(evaluations, result?.FailedEvaluations ?? 0, seconds, fraction, result?.BestScore, [])
        {
            FrontScore = result?.FrontScore,
        };
    }

    private void End(AttemptEnded ended)
    {
        ended = ended with { Ending = ended.Ending with { Result = WithRecordWarning(ended.Ending.Result) } };
        (_attempt, _ended) = (null, ended);
        placement.RemoveIslands();
        if (run.HasFolders)
        {
            var remove = new RemoveFolders(run.Id, [.. ended.Ending.Result.Folders.Select(folder => folder.Path)]);
            Array.ForEach(placement.Helpers(), worker => shared.Post(worker.Node, remove));
        }

        _storeOutage.Reset();
        run.Publish(ended.Progress);
        Await(Step.End, run.Store?.EndAsync(ended.Ending) ?? Task.CompletedTask);
    }

    private RunResult WithRecordWarning(RunResult result) =>
        run.Store is { IsRecordFull: true } ? result with { Warnings = [.. result.Warnings.Union([RecordWriter.FullWarning])] } : result;

    private void Open() => Await(Step.Open, run.Store?.OpenAsync() ?? Task.FromResult(new Opened(_attempts + 1, null)));

    private void Begin(int number, Checkpoint? from)
    {
        _storeOutage.Reset();
        RunTracker tracker;
        try
        {
            (tracker, var islands) = from is null
                ? new Resumption(new RunTracker(run.Problem, run.Plan), [])
                : Resumption.Of(run.Problem, run.Plan, from.Tracker, from.Islands);
            from = from is { } saved ? saved with { Islands = islands } : null;
        }
        catch (InputException error)
        {
            Abandon(error.Message);
            return;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or OverflowException or OutOfMemoryException)
        {
            Abandon($"The checkpoint of run {run.Id} does not fit its problem: {error.Message}");
            return;
        }

        // A recovery in this process must not lose what the first attempt had to say.
        tracker.Tally.Notes.Except(_notes).ToList().ForEach(note => shared.Log($"Run {run.Id}: {note}"));
        tracker.Tally.Notes = _notes = [.. _notes.Union(tracker.Tally.Notes)];
        var reason = _over?.Reason ?? (number > 1 ? "resumed" : "started");
        if (number > 1)
        {
            // What an earlier attempt had reached beyond the checkpoint is not this one's progress.
            run.Publish(tracker.Progress(from?.Seconds ?? 0));
        }

        run.Publish(new AttemptStatus(number, DateTimeOffset.UtcNow, tracker.Evaluations, reason)
        {
            IsRecovery = _over?.IsLoss ?? number > 1,
        });
        shared.Log($"Run {run.Id}: attempt {number} from evaluation {tracker.Evaluations} ({reason}).");
        _next = new AttemptStart(new Attempt(run.Id, _attempts = number), tracker, from, Record);
        if (_next.Record is { } record && number > 1 && _stop is null)
        {
            var serials = Enumerable.Range(0, run.Plan.Islands).ToDictionary(run.Plan.NoiseSeedOf, tracker.Tally.FirstSerialOn);
            _record.Tell(new PrepareReplay(record, new ReplayRequest(serials, run.Problem.RemembersPoints)));
        }
        else
        {
            StartNext([]);
        }
    }

    private void BeginRecheck(int number, RunTally tally, double seconds)
    {
        var (tracker, islands) = Resumption.FromPoints(run.Problem, run.Plan, tally, []);
        var from = new Checkpoint(tracker.Epoch, seconds, [], islands);
        _next = new AttemptStart(new Attempt(run.Id, _attempts = number), tracker, from, Record);
        StartNext([]);
    }

    private void StartNext(RecordEntry[] replay)
    {
        (var start, _next) = (_next!, null);
        var props = Actors.Props(() => new AttemptActor(start, run, shared, placement, replay));
        _attempt = Context.Watch(Context.ActorOf(props.WithDispatcher(Actors.EpochDispatcher)));
        Stop(_stop);
    }

    private void Stop(StopAttempt? stop)
    {
        if (stop is not null)
        {
            _stop ??= stop;
            _attempt?.Tell(_stop);
            if (_next is not null)
            {
                // It hears the stop before it places an island, and so needs no replay.
                StartNext([]);
            }
        }
    }

    private void Handle(StoreFailed failed)
    {
        var (step, fault, message) = (failed.Step, (failed.Error as StoreException)?.Fault ?? StoreFault.Broken, failed.Error.Message);
        _renewing &= step != Step.Renew;
        if (step == Step.Renew && fault == StoreFault.Held && (IsBetweenClaims || failed.Attempt != _attempts))
        {
            // The renewal crossed this run's own claim for its next attempt.
            return;
        }

        if (fault == StoreFault.Held && !shared.IsLocal)
        {
            // This coordinator was frozen or cut off, and another has the run. Whoever follows it here must not hear that it failed.
            shared.Log($"Run {run.Id}: let go. {message}");
            Context.Stop(Self);
        }
        else if (fault == StoreFault.Unavailable && step is Step.Save or Step.Renew)
        {
            // The search needs no store, so it goes on, and the next checkpoint may get through.
            if (step == Step.Save)
            {
                shared.Log($"Run {run.Id}: a checkpoint was skipped. {message}");
                _attempt?.Tell(new CheckpointHandled());
            }
        }
        else if (fault == StoreFault.Unavailable && _storeOutage.Elapsed < shared.StoreTimeout && !(_stop is not null && shared.IsLocal))
        {
            _storeOutage.Start();
            Timers.StartSingleTimer(step, step, RetryEvery);
        }
        else if (step is not (Step.Save or Step.Renew))
        {
            Abandon(message);
        }
        else
        {
            Stop(new StopAttempt(null, message));
        }
    }

    // The store cannot be told, so the outcome lives in memory only, and the last checkpoint stays as it is.
    private void Abandon(string error) => Finish(new Outcome(EndingSoFar(RunState.Failed, _ended?.Ending.Error ?? error), IsStored: false));

    private Ending EndingSoFar(RunState state, string? error) => _ended is { } ended
        ? ended.Ending with { State = state, Error = error }
        : new Ending(state, _soFar ?? new RunTracker(run.Problem, run.Plan).Result(run.Id, null, 0), new History(0), error);

    private void Finish(Outcome outcome)
    {
        _done = true;
        shared.EndEvaluations(Record);
        placement.Release();
        shared.Log($"Run {run.Id}: {outcome.Ending.State.ToString().ToLowerInvariant()}. {outcome.Ending.Error}".TrimEnd());
        if (outcome.IsStored)
        {
            run.Outcome.TrySetResult(outcome);
        }
        else
        {
            ReleaseLease(outcome);
        }

        Context.Stop(Self);
    }

    // If the store does not hear of it, the lease runs out.
    private void ReleaseLease(Outcome outcome) =>
        Task.WhenAny(run.Store?.ReleaseAsync() ?? Task.CompletedTask, Task.Delay(RenewEvery))
            .ContinueWith(_ => run.Outcome.TrySetResult(outcome), TaskScheduler.Default);

    private void Await(Step step, Task call)
    {
        var attempt = IsBetweenClaims ? 0 : _attempts;
        call.PipeTo(Self, success: () => new Stored(step, call), failure: error => new StoreFailed(step, attempt, Blocking.CauseOf(error)));
    }

    private sealed record Stored(Step Step, Task Call);

    private sealed record StoreFailed(Step Step, int Attempt, Exception Error);
}
