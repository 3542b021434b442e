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
/// checkpoint, place the islands, go on. Before each attempt it waits until nodes have memory for the run.
/// </summary>
internal sealed class RunActor(RunTicket ticket, Venue venue, Seating seating) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan RenewEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RetryEvery = TimeSpan.FromMilliseconds(500);

    private readonly Stopwatch _storeAway = new();
    private IActorRef? _attempt;
    private int _attempts;
    private string? _reason;
    private StopAttempt? _stop;
    private AttemptEnded? _ended;
    private RunResult? _soFar = ticket.Earlier;
    private string[] _notes = [];
    private bool _isWaiting;
    private bool _renewing;
    private bool _done;

    private enum Step
    {
        Place,
        Load,
        Open,
        Withdraw,
        Save,
        Renew,
        End,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Telemetry.Runs.Add(1);
        Place();
        if (ticket.Journal is not null)
        {
            Timers.StartPeriodicTimer(Step.Renew, Step.Renew, RenewEvery);
        }
    }

    protected override void PostStop()
    {
        Telemetry.Runs.Add(-1);
        seating.Release();
        if (!_done)
        {
            LetGo(new Outcome(Standing(RunState.Interrupted, null), IsStored: true));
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
                Await(Step.Load, ticket.LoadAsync());
                break;
            case Step.Open or Stored { Step: Step.Load }:
                Open();
                break;
            case Step.Withdraw:
                Withdraw();
                break;
            case Stored { Step: Step.Withdraw, Call: Task<Ending> { Result: var standing } }:
                var result = standing.Result with { Stop = _stop!.Reason };
                End(new AttemptEnded(standing with { Result = result, Error = _stop.Error }, ProgressOf(result), IsBadInput: false));
                break;
            case Stored { Call: Task<Opened> { Result: var opened } }:
                Begin(opened.Attempt, opened.From);
                break;
            case CheckpointTaken taken:
                _soFar = taken.SoFar;
                Await(Step.Save, ticket.Journal!.SaveAsync(taken.Checkpoint, taken.SoFar, taken.History));
                break;
            case Stored { Step: Step.Save }:
                Telemetry.Checkpoints.Add(1);
                _attempt?.Tell(new CheckpointHandled());
                break;
            case Step.Renew when !_renewing && _ended is null:
                _renewing = true;
                Await(Step.Renew, ticket.Journal!.RenewAsync(ticket.Progress));
                break;
            case Stored { Step: Step.Renew, Call: Task<bool> { Result: var cancelled } }:
                _renewing = false;
                Stop(cancelled ? new StopAttempt(StopReason.Cancelled) : null);
                break;
            case CancelRun:
                Stop(new StopAttempt(StopReason.Cancelled));
                break;
            case AttemptOver over:
                (_attempt, _reason) = (null, over.Reason);
                Telemetry.Recoveries.Add(over.IsLoss ? 1 : 0);
                Place();
                break;
            case AttemptEnded ended:
                End(ended);
                break;
            case Step.End:
                Await(Step.End, ticket.Journal!.EndAsync(_ended!.Ending));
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
        if (seating.TryPlace(out var waiting))
        {
            if (_isWaiting)
            {
                _isWaiting = false;
                ticket.Publish(ticket.Progress! with { Waiting = null });
            }

            Await(Step.Load, ticket.LoadAsync());
        }
        else if (_stop is not null)
        {
            Withdraw();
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
            venue.Log($"Run {ticket.Id}: waiting. {reason}");
            ticket.Unload();
        }

        if (ticket.Progress?.Waiting != reason)
        {
            ticket.Publish(ProgressOf(_soFar) with { Waiting = reason });
        }

        Timers.StartSingleTimer(Step.Place, Step.Place, venue.Tick);
    }

    // Ends a run that is stopped while it waits, as it stood at its last checkpoint.
    private void Withdraw()
    {
        var state = _stop!.Error is null ? RunState.Cancelled : RunState.Failed;
        seating.Release();
        Await(Step.Withdraw, ticket.Journal?.StandingAsync(state) ?? Task.FromResult(Standing(state, null)));
    }

    private RunProgress ProgressOf(RunResult? result)
    {
        var (evaluations, seconds) = (result?.Evaluations ?? 0, result?.Seconds ?? 0);
        var fraction = ticket.Plan.FractionSpent(evaluations, seconds);
        return new RunProgress(evaluations, result?.FailedEvaluations ?? 0, seconds, fraction, result?.BestScore, []);
    }

    private void End(AttemptEnded ended)
    {
        (_attempt, _ended) = (null, ended);
        seating.Vacate();
        _storeAway.Reset();
        ticket.Publish(ended.Progress);
        Await(Step.End, ticket.Journal?.EndAsync(ended.Ending) ?? Task.CompletedTask);
    }

    private void Open() => Await(Step.Open, ticket.Journal?.OpenAsync() ?? Task.FromResult(new Opened(_attempts + 1, null)));

    private void Begin(int number, Checkpoint? from)
    {
        _storeAway.Reset();
        RunTracker tracker;
        try
        {
            (tracker, var islands) = from is null
                ? new Resumption(new RunTracker(ticket.Problem, ticket.Plan), [])
                : Resumption.Of(ticket.Problem, ticket.Plan, from.Tracker, from.Islands);
            from = from is { } saved ? saved with { Islands = islands } : null;
        }
        catch (InputException error)
        {
            Abandon(error.Message);
            return;
        }
        catch (Exception error) when (error is IOException or InvalidDataException or OverflowException or OutOfMemoryException)
        {
            Abandon($"The checkpoint of run {ticket.Id} does not fit its problem: {error.Message}");
            return;
        }

        // A recovery in this process must not lose what the first attempt had to say.
        tracker.Tally.Notes.Except(_notes).ToList().ForEach(note => venue.Log($"Run {ticket.Id}: {note}"));
        tracker.Tally.Notes = _notes = [.. _notes.Union(tracker.Tally.Notes)];
        _attempts = number;
        _reason ??= number > 1 ? "resumed" : "started";
        if (number > 1)
        {
            // What an earlier attempt had reached beyond the checkpoint is not this one's progress.
            ticket.Publish(tracker.Progress(from?.Seconds ?? 0));
        }

        ticket.Publish(new AttemptStatus(number, DateTimeOffset.UtcNow, tracker.Evaluations, _reason));
        venue.Log($"Run {ticket.Id}: attempt {number} from evaluation {tracker.Evaluations} ({_reason}).");
        var attempt = new Attempt(ticket.Id, number);
        var props = Actors.Props(() => new AttemptActor(attempt, ticket, venue, seating, tracker, from));
        _attempt = Context.Watch(Context.ActorOf(props.WithDispatcher(Actors.EpochDispatcher)));
        Stop(_stop);
    }

    private void Stop(StopAttempt? stop)
    {
        if (stop is not null)
        {
            _stop ??= stop;
            _attempt?.Tell(_stop);
        }
    }

    private void Handle(StoreFailed failed)
    {
        var (step, fault, message) = (failed.Step, (failed.Error as StoreException)?.Fault ?? StoreFault.Broken, failed.Error.Message);
        _renewing &= step != Step.Renew;
        if (step == Step.Renew && fault == StoreFault.Held && ((_attempt is null && !_isWaiting) || failed.Attempt != _attempts))
        {
            // The renewal crossed this run's own claim for its next attempt.
            return;
        }

        if (fault == StoreFault.Held && !venue.IsLocal)
        {
            // This coordinator was frozen or cut off, and another has the run. Whoever follows it here must not hear that it failed.
            venue.Log($"Run {ticket.Id}: let go. {message}");
            Context.Stop(Self);
        }
        else if (fault == StoreFault.Unavailable && step is Step.Save or Step.Renew)
        {
            // The search needs no store, so it goes on, and the next checkpoint may get through.
            if (step == Step.Save)
            {
                venue.Log($"Run {ticket.Id}: a checkpoint was skipped. {message}");
                _attempt?.Tell(new CheckpointHandled());
            }
        }
        else if (fault == StoreFault.Unavailable && _storeAway.Elapsed < venue.StorePatience && !(_stop is not null && venue.IsLocal))
        {
            _storeAway.Start();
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
    private void Abandon(string error) => Finish(new Outcome(Standing(RunState.Failed, _ended?.Ending.Error ?? error), IsStored: false));

    private Ending Standing(RunState state, string? error) => _ended is { } ended
        ? ended.Ending with { State = state, Error = error }
        : new Ending(state, _soFar ?? new RunTracker(ticket.Problem, ticket.Plan).Result(ticket.Id, null, 0), new History(0), error);

    private void Finish(Outcome outcome)
    {
        _done = true;
        seating.Release();
        venue.Log($"Run {ticket.Id}: {outcome.Ending.State.ToString().ToLowerInvariant()}. {outcome.Ending.Error}".TrimEnd());
        if (outcome.IsStored)
        {
            ticket.Outcome.TrySetResult(outcome);
        }
        else
        {
            LetGo(outcome);
        }

        Context.Stop(Self);
    }

    // If the store does not hear of it, the lease runs out.
    private void LetGo(Outcome outcome) =>
        Task.WhenAny(ticket.Journal?.ReleaseAsync() ?? Task.CompletedTask, Task.Delay(RenewEvery))
            .ContinueWith(_ => ticket.Outcome.TrySetResult(outcome), TaskScheduler.Default);

    private void Await(Step step, Task call)
    {
        var attempt = _attempt is null && !_isWaiting ? 0 : _attempts;
        call.PipeTo(Self, success: () => new Stored(step, call), failure: error => new StoreFailed(step, attempt, Blocking.CauseOf(error)));
    }

    private sealed record Stored(Step Step, Task Call);

    private sealed record StoreFailed(Step Step, int Attempt, Exception Error);
}
