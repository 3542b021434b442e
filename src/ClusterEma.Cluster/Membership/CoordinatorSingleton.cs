using System.Diagnostics;
using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Membership;

/// <summary>
/// The coordinator on a cluster: it keeps the registry, holds the store's leadership, takes up orphaned runs and answers users.
/// </summary>
internal sealed class CoordinatorSingleton : UntypedActor, IWithTimers
{
    private static readonly TimeSpan RivalPatience = TimeSpan.FromSeconds(4);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Candidate _candidate;
    private readonly MemberTracker _members;
    private readonly RunService _runs;
    private readonly HashSet<IActorRef> _serving = [];
    private readonly Stopwatch _rivalled = new();
    private string? _storeTrouble;
    private bool _leading;
    private bool _adopting;

    public CoordinatorSingleton(Candidate candidate)
    {
        var shared = new CoordinatorContext(new WorkerRegistry(), candidate.Post) { Log = candidate.Log, IsLocal = false };
        var coordinator = Context.ActorOf(Actors.Props(() => new Coordinator(shared)), "runs");
        (_candidate, _members) = (candidate, new MemberTracker(_cluster, shared.Registry));
        candidate.Runs = _runs = new RunService(candidate.Store, () => coordinator, shared.Registry, onCluster: true);
    }

    private enum Signal
    {
        Call,
        Lead,
        Adopted,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _candidate.Log("This node is the coordinator.");
        Timers.StartPeriodicTimer(Signal.Call, Signal.Call, TimeSpan.Zero, TimeSpan.FromMilliseconds(200));
        Timers.StartPeriodicTimer(Signal.Lead, Signal.Lead, TimeSpan.Zero, TimeSpan.FromSeconds(1));
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Signal.Call:
                _members.Call(Context);
                break;
            case ActorIdentity identity:
                _members.Answer(identity);
                _members.Call(Context);
                break;
            case Signal.Lead when !_leading:
                _leading = true;
                var address = _cluster.SelfAddress.HostAndPort();
                Blocking.Run(() => _candidate.Store.Lead(_candidate.Owner, address)).PipeTo(Self);
                break;
            case Leadership leadership:
                (_leading, _storeTrouble) = (false, null);
                Take(leadership);
                break;
            case Status.Failure { Cause: var error }:
                _leading = false;
                Complain(Blocking.CauseOf(error));
                break;
            case Signal.Adopted:
                _adopting = false;
                break;
            case WhoCoordinates question when !_rivalled.IsRunning:
                _candidate.Post(question.ReplyTo, new Coordinating(Self));
                break;
            case DeskRequest request when _serving.Add(request.ReplyTo):
                Serve(request);
                break;
            case Served served:
                _serving.Remove(served.Request.ReplyTo);
                _candidate.Post(served.Request.ReplyTo, served.Reply);
                break;
        }
    }

    private void Take(Leadership leadership)
    {
        if (leadership.IsMine || _cluster.State.Members.Any(member => member.Address.HostAndPort() == leadership.Address))
        {
            _rivalled.Reset();
        }
        else if (!_rivalled.IsRunning)
        {
            _rivalled.Start();
        }
        else if (_rivalled.Elapsed > RivalPatience)
        {
            // Two clusters never merge by themselves, so the one without the store dissolves, and its nodes join the other.
            _candidate.Log($"{leadership.Address} leads another cluster on the same store; this one dissolves.");
            _cluster.State.Members.ToList().ForEach(member => _cluster.Down(member.Address));
        }

        if (leadership.IsMine && !_adopting)
        {
            _adopting = true;
            Blocking.Run(() => _runs.ResumeOrphans(_candidate.Log)).PipeTo(Self, success: () => Signal.Adopted, failure: _ => Signal.Adopted);
        }
    }

    private void Complain(Exception error)
    {
        if (_storeTrouble != error.Message)
        {
            _candidate.Log(_storeTrouble = error.Message);
        }
    }

    private void Serve(DeskRequest request)
    {
        if (request.Operation == DeskOperation.Drain)
        {
            _members.Drain(request.Argument);
            _members.Call(Context);
        }

        var nodes = request.Operation == DeskOperation.Status ? _members.Describe() : [];
        var admit = CodePolicy.For(_cluster, request.ReplyTo.Path.Address);
        DeskClerk.AnswerAsync(_runs, request, nodes, admit).PipeTo(Self, success: reply => new Served(request, reply));
    }

    private sealed record Served(DeskRequest Request, IWireMessage Reply);
}
