using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Membership;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Requests;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>
/// The cluster's one coordinator. It holds the leadership in the store, and takes up unfinished runs while it does. Its children
/// search the runs, track the members and answer requests.
/// </summary>
internal sealed class CoordinatorSingleton : UntypedActor, IWithTimers
{
    private static readonly TimeSpan OtherLeaderTimeout = TimeSpan.FromSeconds(4);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly CoordinatorCandidate _candidate;
    private readonly RunService _runs;
    private readonly IActorRef _requests;

    // Runs while a node outside this cluster holds the leadership.
    private readonly Stopwatch _sinceOtherLeader = new();
    private string? _lastStoreError;
    private bool _isRenewing;
    private bool _isResuming;

    public CoordinatorSingleton(CoordinatorCandidate candidate)
    {
        var shared = new CoordinatorContext(new WorkerRegistry(), candidate.Post) { Log = candidate.Log, IsLocal = false };
        var coordinator = Context.ActorOf(Actors.Props(() => new Coordinator(shared)), "runs");
        var members = Context.ActorOf(Actors.Props(() => new MemberTracker(shared.Registry)), "members");
        _candidate = candidate;
        candidate.Runs = _runs = new RunService(candidate.Store, () => coordinator, shared.Registry, onCluster: true);
        _requests = Context.ActorOf(Actors.Props(() => new RequestActor(_runs, members, candidate.Post)), "requests");
    }

    private enum Signal
    {
        RenewLease,
        Resumed,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _candidate.Log("This node is the coordinator.");
        Timers.StartPeriodicTimer(Signal.RenewLease, Signal.RenewLease, TimeSpan.Zero, TimeSpan.FromSeconds(1));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Signal.RenewLease when !_isRenewing:
                _isRenewing = true;
                var address = _cluster.SelfAddress.HostAndPort();
                Blocking.Run(() => _candidate.Store.Lead(_candidate.Owner, address)).PipeTo(Self);
                break;
            case Leadership leadership:
                (_isRenewing, _lastStoreError) = (false, null);
                Take(leadership);
                break;
            case Status.Failure { Cause: var error }:
                _isRenewing = false;
                LogOnce(Blocking.CauseOf(error));
                break;
            case Signal.Resumed:
                _isResuming = false;
                break;
            case FindCoordinator question when !_sinceOtherLeader.IsRunning:
                _candidate.Post(question.ReplyTo, new CoordinatorFound(_requests));
                break;
        }
    }

    private void Take(Leadership leadership)
    {
        if (leadership.IsMine || _cluster.State.Members.Any(member => member.Address.HostAndPort() == leadership.Address))
        {
            _sinceOtherLeader.Reset();
        }
        else if (!_sinceOtherLeader.IsRunning)
        {
            _sinceOtherLeader.Start();
        }
        else if (_sinceOtherLeader.Elapsed > OtherLeaderTimeout)
        {
            // Two clusters never merge by themselves, so the one without the store dissolves, and its nodes join the other.
            _candidate.Log($"{leadership.Address} leads another cluster on the same store; this one dissolves.");
            _cluster.State.Members.ToList().ForEach(member => _cluster.Down(member.Address));
        }

        if (leadership.IsMine && !_isResuming)
        {
            _isResuming = true;
            Blocking.Run(() => _runs.ResumeOrphans(_candidate.Log))
                .PipeTo(Self, success: () => Signal.Resumed, failure: _ => Signal.Resumed);
        }
    }

    private void LogOnce(Exception error)
    {
        if (_lastStoreError != error.Message)
        {
            _candidate.Log(_lastStoreError = error.Message);
        }
    }
}
