using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Islands;

namespace ClusterEma.Cluster.Islands;

/// <summary>What the islands of one attempt on one node share.</summary>
internal sealed record Berth(Attempt Attempt, IActorRef Coordinator, Post Post, TimeSpan ReportEvery);

/// <summary>Runs one island's epochs in short slices, so that it shares its thread and hears messages inside an epoch.</summary>
internal sealed class IslandActor(Berth berth, int index, Func<Island> create, PacedRunner runner) : UntypedActor
{
    private static readonly long SliceTicks = Stopwatch.Frequency / 50;

    private readonly Arrivals _arrivals = new();
    private readonly BatchRunner _run = runner.Run;
    private Island? _island;
    private BeginEpoch? _order;
    private Migrants? _sent;
    private Phase _phase;
    private long _busyTicks;
    private long _lastReport;

    private enum Phase
    {
        Resting,
        AwaitingMigrants,
        Searching,
        Halted,
    }

    private Island Island => _island ??= create();

    protected override void OnReceive(object message)
    {
        try
        {
            if (message is not IRunMessage { Attempt: var attempt } || attempt == berth.Attempt)
            {
                Handle(message);
            }
        }
        catch (Exception error)
        {
            _phase = Phase.Halted;
            runner.Dispose();
            berth.Post(berth.Coordinator, new SearchFailed(berth.Attempt, error.Message, error is InputException));
        }
    }

    protected override void PostStop() => runner.Dispose();

    private void Handle(object message)
    {
        switch (message)
        {
            case PlaceIsland:
                _ = Island;
                berth.Post(berth.Coordinator, new IslandPlaced(berth.Attempt, index, Self));
                break;
            case BeginEpoch order when _phase == Phase.Resting && order.Epoch > (_order?.Epoch ?? -1):
                Begin(order);
                break;
            case BeginEpoch order when order.Epoch == _order?.Epoch:
                Repeat(order);
                break;
            case Migrants migrants:
                _arrivals.Add(migrants);
                SearchIfAllArrived();
                break;
            case ResendMigrants request when request.Epoch == _sent?.Epoch:
                berth.Post(request.Destination, _sent);
                break;
            case NextSlice when _phase == Phase.Searching:
                Search();
                break;
            case Halt:
                HaltAndReport();
                break;
        }
    }

    private void Begin(BeginEpoch order)
    {
        (_order, _phase, _busyTicks) = (order, Phase.AwaitingMigrants, 0);
        _sent = order.Destinations.Length > 0 ? new Migrants(berth.Attempt, order.Epoch, index, Island.Emigrants()) : null;
        Array.ForEach(order.Destinations, destination => berth.Post(destination, _sent!));
        SearchIfAllArrived();
    }

    // The coordinator has not heard from this island, so something may be lost.
    private void Repeat(BeginEpoch order)
    {
        if (_phase == Phase.Resting)
        {
            Report(EpochStage.Finished);
        }
        else if (_phase == Phase.AwaitingMigrants)
        {
            foreach (var source in _arrivals.Missing(order))
            {
                berth.Post(source.Actor, new ResendMigrants(berth.Attempt, order.Epoch, Self));
            }
        }
    }

    private void SearchIfAllArrived()
    {
        if (_phase == Phase.AwaitingMigrants && _arrivals.TryTake(_order!) is { } immigrants)
        {
            Island.BeginEpoch(_order!.Allowance, immigrants);
            _phase = Phase.Searching;

            // Not at once: the islands that share this thread first get to send their migrants.
            Self.Tell(NextSlice.Instance);
        }
    }

    private void Search()
    {
        var start = Stopwatch.GetTimestamp();
        var now = start;
        for (; !Island.IsEpochOver && now - start < SliceTicks; now = Stopwatch.GetTimestamp())
        {
            Island.Advance(_run);
        }

        runner.Rest();
        _busyTicks += now - start;
        if (Island.IsEpochOver)
        {
            _phase = Phase.Resting;
            Report(EpochStage.Finished);
            return;
        }

        if (Stopwatch.GetElapsedTime(_lastReport, now) >= berth.ReportEvery)
        {
            Report(EpochStage.Running);
        }

        Self.Tell(NextSlice.Instance);
    }

    private void HaltAndReport()
    {
        // An island that still waits for migrants has only the epoch before to report, which the coordinator has closed.
        var epoch = _order is null ? -1 : _order.Epoch - (_phase == Phase.AwaitingMigrants ? 1 : 0);
        if (_phase != Phase.Halted)
        {
            _phase = Phase.Halted;
            runner.Dispose();
            berth.Post(berth.Coordinator, new EpochReport(berth.Attempt, epoch, index, EpochStage.Halted, Island.Report(), 0));
        }
    }

    private void Report(EpochStage stage)
    {
        _lastReport = Stopwatch.GetTimestamp();
        var busy = (double)_busyTicks / Stopwatch.Frequency;
        berth.Post(berth.Coordinator, new EpochReport(berth.Attempt, _order!.Epoch, index, stage, Island.Report(), busy));
    }

    private sealed class NextSlice
    {
        public static readonly NextSlice Instance = new();
    }
}
