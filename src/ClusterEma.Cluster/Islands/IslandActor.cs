using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Cluster.Islands;

/// <summary>Runs one island's epochs in short slices, so that it shares its thread and hears messages inside an epoch.</summary>
internal sealed class IslandActor(HostContext shared, int index, Func<Island> create, Func<int, double> windowScale)
    : UntypedActor, IDisposable
{
    private const int RowsOfNewSearch = 10;

    private readonly MigrantInbox _inbox = new();
    private readonly PacedRunner _runner =
        new(shared.Evaluators, shared.EvaluationThreads, Waker(Context.Self), batch => shared.Lending.Tell(batch));
    private readonly WindowRunner _windowRunner =
        new(shared.Evaluators, shared.EvaluationThreads, Waker(Context.Self), batch => shared.Lending.Tell(batch));
    private BatchRunner? _run;
    private Island? _island;
    private BeginEpoch? _order;
    private Migrants? _sent;
    private EpochReport? _finished;
    private Snapshot? _snapshot;
    private SearchFailed? _failure;
    private Phase _phase;
    private long _searchStart;
    private long _lastReport;

    private enum Phase
    {
        Idle,
        AwaitingMigrants,
        Searching,
        AwaitingEvaluations,
        Halted,
    }

    private enum Signal
    {
        NextSlice,
        Evaluated,
    }

    private Island Island => _island ?? throw new InvalidOperationException("The island has not been placed.");

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose()
    {
        _runner.Dispose();
        _windowRunner.Dispose();
    }

    protected override void PreStart()
    {
        Telemetry.Islands.Add(1);
        shared.ThreadsChanged += Waker(Self);
    }

    protected override void OnReceive(object message)
    {
        try
        {
            if (message is not IRunMessage { Attempt: var attempt } || attempt == shared.Attempt)
            {
                Handle(message);
            }
        }
        catch (Exception error)
        {
            _phase = Phase.Halted;
            Dispose();
            Tell(_failure = new SearchFailed(shared.Attempt, error.Message, error is InputException));
        }
    }

    protected override void PostStop() => Telemetry.Islands.Add(-1);

    private static Action Waker(IActorRef self) => () => self.Tell(Signal.Evaluated, ActorRefs.NoSender);

    private void Handle(object message)
    {
        switch (message)
        {
            case IRunMessage when _failure is not null:
                Tell(_failure);
                break;
            case PlaceIsland place:
                _island ??= Create(place.State);
                shared.Post(shared.Coordinator, new IslandPlaced(shared.Attempt, index, Self));
                break;
            case BeginEpoch order when _phase == Phase.Idle && order.Epoch > (_order?.Epoch ?? -1):
                Begin(order);
                break;
            case BeginEpoch order when order.Epoch == _order?.Epoch:
                Repeat(order);
                break;
            case Migrants migrants:
                _inbox.Add(migrants);
                SearchIfAllArrived();
                break;
            case ResendMigrants request when request.Epoch == _sent?.Epoch:
                shared.Post(request.Destination, _sent);
                break;
            case TakeSnapshot request when _phase == Phase.Idle && request.Epoch == _order?.Epoch + 1:
                _snapshot ??= new Snapshot(shared.Attempt, request.Epoch, index, Archive.Save(Island.Persist, LargeGarbage.MakeRoom));
                shared.Post(shared.Coordinator, _snapshot);
                break;
            case Signal.NextSlice when _phase == Phase.Searching:
            case Signal.Evaluated when _phase == Phase.AwaitingEvaluations:
                Search();
                break;
            case Halt:
                HaltAndReport();
                break;
        }
    }

    private Island Create(byte[]? state)
    {
        var island = create();
        if (state is not null)
        {
            Archive.Restore(state, island.Persist);
        }

        return island;
    }

    private void Begin(BeginEpoch order)
    {
        (_order, _phase, _finished, _snapshot) = (order, Phase.AwaitingMigrants, null, null);
        if (order.Assignment is { StartsAfresh: true })
        {
            Island.Release();
        }

        LargeGarbage.MakeRoom(shared.Evaluators.PointBytes * (order.Assignment is { StartsAfresh: true } ? RowsOfNewSearch : 1));
        _sent = order.Destinations.Length > 0 ? new Migrants(shared.Attempt, order.Epoch, index, Island.Emigrants()) : null;
        Array.ForEach(order.Destinations, destination => shared.Post(destination, _sent!));
        SearchIfAllArrived();
    }

    // The coordinator has not heard from this island, so something may be lost.
    private void Repeat(BeginEpoch order)
    {
        if (_finished is not null)
        {
            Tell(_finished);
        }
        else if (_phase == Phase.AwaitingMigrants)
        {
            foreach (var source in _inbox.Missing(order))
            {
                shared.Post(source.Actor, new ResendMigrants(shared.Attempt, order.Epoch, Self));
            }
        }
    }

    private void SearchIfAllArrived()
    {
        if (_phase == Phase.AwaitingMigrants && _inbox.TryTake(_order!) is { } immigrants)
        {
            Island.BeginEpoch(new(_order!.Allowance, _order.Assignment) { InFlight = _order.InFlight }, immigrants);
            if (Island.Window is { OnTurn: null } window)
            {
                shared.Evaluators.Recorder?.Follow(window, shared.Evaluators.Clock);
            }

            (_phase, _searchStart) = (Phase.Searching, Stopwatch.GetTimestamp());

            // Not at once: the islands that share this thread first get to send their migrants.
            Self.Tell(Signal.NextSlice);
        }
    }

    private void Search()
    {
        var (island, end, isWaiting) = (Island, Stopwatch.GetTimestamp() + shared.SliceTicks, false);
        while (!island.IsEpochOver)
        {
            isWaiting = island.Window is { } window ? !Advance(island, window) : !Advance(island);
            if (isWaiting || Stopwatch.GetTimestamp() >= end)
            {
                break;
            }
        }

        _runner.ReturnEvaluator();
        _phase = island.IsEpochOver ? Phase.Idle : isWaiting ? Phase.AwaitingEvaluations : Phase.Searching;
        if (_phase == Phase.Idle)
        {
            _finished = Report(_order!.Epoch, EpochStage.Finished);
            Telemetry.Evaluations.Add(_finished.Report.Evaluations);
        }
        else if (Stopwatch.GetElapsedTime(_lastReport) >= shared.ReportEvery)
        {
            Report(_order!.Epoch, EpochStage.Running);
        }

        if (_phase == Phase.Searching)
        {
            Self.Tell(Signal.NextSlice);
        }
    }

    // These two return whether there may be more to do before the next wake.
    private bool Advance(Island island)
    {
        island.Advance(_run ??= _runner.Run);
        return !_runner.IsWaiting;
    }

    private bool Advance(Island island, Window window)
    {
        window.Scale = shared.Evaluators.Pacing == Pacing.Whole ? 1 : windowScale(shared.ThreadsAtHand);
        var hasAdvanced = island.AdvanceWindow();
        return _windowRunner.Exchange(window) || hasAdvanced;
    }

    private void HaltAndReport()
    {
        // An island that still waits for migrants has only the epoch before to report, which the coordinator has closed.
        var epoch = _order is null ? -1 : _order.Epoch - (_phase == Phase.AwaitingMigrants ? 1 : 0);
        if (_phase != Phase.Halted)
        {
            _phase = Phase.Halted;
            Dispose();
            Report(epoch, EpochStage.Halted);
        }
    }

    private EpochReport Report(long epoch, EpochStage stage)
    {
        _lastReport = Stopwatch.GetTimestamp();
        var report = new EpochReport(
            shared.Attempt, epoch, index, stage, Island.Report(), Stopwatch.GetElapsedTime(_searchStart).TotalSeconds);
        Tell(report);
        return report;
    }

    // Closing the host breaks off evaluations, and what comes of those is no result and no failure of the run.
    private void Tell(IRunMessage message)
    {
        if (!shared.Evaluators.IsClosed)
        {
            shared.Post(shared.Coordinator, message);
        }
    }
}
