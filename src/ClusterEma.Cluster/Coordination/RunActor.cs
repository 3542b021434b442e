using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Islands;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Coordination;

internal sealed record RunTicket(string Id, Problem Problem, RunPlan Plan, IProgress<RunProgress>? Progress, TaskCompletionSource<RunResult> Result);

internal sealed record CancelRun(string Id);

/// <summary>Takes one run through its epochs.</summary>
internal sealed class RunActor(RunTicket ticket, IActorRef node, Post post) : UntypedActor, IWithTimers
{
    private readonly Attempt _attempt = new(ticket.Id, 1);
    private readonly Ledger _ledger = new(ticket.Problem, ticket.Plan);
    private readonly Stopwatch _clock = new();
    private readonly IActorRef?[] _islands = new IActorRef?[ticket.Plan.Islands];
    private readonly IslandReport?[] _reports = new IslandReport?[ticket.Plan.Islands];
    private readonly HashSet<int> _awaited = [.. Enumerable.Range(0, ticket.Plan.Islands)];
    private StopReason? _halting;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        post(node, new OpenRun(_attempt, Self));
        Timers.StartPeriodicTimer("tick", "tick", TimeSpan.FromMilliseconds(100));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RunOpened opened:
                _awaited.ToList().ForEach(island => post(opened.Harbour, new PlaceIsland(_attempt, island)));
                break;
            case IslandPlaced placed when _halting is null:
                _islands[placed.Island] = placed.Actor;
                if (_awaited.Remove(placed.Island) && _awaited.Count == 0)
                {
                    _clock.Start();
                    if (ticket.Plan.Seconds is { } seconds)
                    {
                        Timers.StartSingleTimer("time", StopReason.Time, TimeSpan.FromSeconds(seconds));
                    }

                    BeginEpoch();
                }

                break;
            case EpochReport report:
                Take(report);
                break;
            case SearchFailed failed:
                ticket.Result.TrySetException(failed.IsBadInput ? new InputException(failed.Reason) : new InvalidOperationException(failed.Reason));
                Context.Stop(Self);
                break;
            case "tick":
                ticket.Progress?.Report(_ledger.Progress(_reports, _clock.Elapsed.TotalSeconds));
                break;
            case CancelRun:
                Halt(StopReason.Cancelled);
                break;
            case StopReason reason:
                Halt(reason);
                break;
            case "halted":
                Finish(_ledger.Including(_reports), _halting!.Value);
                break;
        }
    }

    private void BeginEpoch()
    {
        var (routes, allowances) = (ticket.Plan.RoutesInto(_ledger.Epoch), _ledger.Allowances());
        Array.Clear(_reports);
        for (var i = 0; i < _islands.Length; i++)
        {
            _awaited.Add(i);
            post(_islands[i]!, new BeginEpoch(
                _attempt, _ledger.Epoch, allowances[i], [.. routes.Sources[i].Select(s => new Neighbour(s, _islands[s]!))], [.. routes.Destinations[i].Select(d => _islands[d]!)]));
        }
    }

    private void Take(EpochReport report)
    {
        if (report.Epoch == _ledger.Epoch)
        {
            _reports[report.Island] = report.Report;
        }

        if (report.Stage != (_halting is null ? EpochStage.Finished : EpochStage.Halted) || !_awaited.Remove(report.Island) || _awaited.Count > 0)
        {
            return;
        }

        _ledger.Close(_reports);
        if ((_ledger.Stop ?? _halting) is { } stop)
        {
            Finish(_ledger, stop);
        }
        else
        {
            BeginEpoch();
        }
    }

    private void Halt(StopReason reason)
    {
        if (_halting is null)
        {
            _halting = reason;
            _awaited.UnionWith(Enumerable.Range(0, _islands.Length));
            _islands.OfType<IActorRef>().ToList().ForEach(island => post(island, new Halt(_attempt)));
            Timers.StartSingleTimer("halted", "halted", TimeSpan.FromMilliseconds(300));
        }
    }

    private void Finish(Ledger ledger, StopReason stop)
    {
        ticket.Result.TrySetResult(ledger.Result(ticket.Id, stop, _clock.Elapsed.TotalSeconds));
        Context.Stop(Self);
    }
}
