using Akka.Actor;
using Akka.Cluster;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cluster.Membership;

/// <summary>To the <see cref="MemberTracker"/>, which answers with a <see cref="NodeStatus"/> for each member.</summary>
internal sealed record DescribeNodes;

/// <summary>To the <see cref="MemberTracker"/>: this node is about to leave, and takes no more islands.</summary>
internal sealed record DrainNode(string Address);

/// <summary>Keeps the registry of workers: the members that are up, reachable, compute alike and are not leaving.</summary>
internal sealed class MemberTracker(WorkerRegistry registry) : UntypedActor, IWithTimers
{
    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly Dictionary<UniqueAddress, IActorRef> _nodes = [];
    private readonly HashSet<UniqueAddress> _draining = [];

    private enum Signal
    {
        Refresh,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(Signal.Refresh, Signal.Refresh, TimeSpan.Zero, TimeSpan.FromMilliseconds(200));

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Signal.Refresh:
                Refresh();
                break;
            case ActorIdentity identity:
                Record(identity);
                Refresh();
                break;
            case DrainNode drain:
                Drain(drain.Address);
                Refresh();
                break;
            case DescribeNodes:
                Sender.Tell(Describe());
                break;
        }
    }

    // Members whose node actor is not known yet are asked for it, and answer with an ActorIdentity.
    private void Refresh()
    {
        var state = _cluster.State;
        var members = state.Members.Select(member => member.UniqueAddress).ToHashSet();
        _draining.IntersectWith(members);
        _nodes.Keys.Except(members).ToList().ForEach(gone => _nodes.Remove(gone));
        var present = state.Members.ToLookup(member => StateOf(member, state));
        foreach (var member in present["up"].Concat(present["joining"]).Where(member => !_nodes.ContainsKey(member.UniqueAddress)))
        {
            Context.ActorSelection(new RootActorPath(member.Address) / "user" / NodeActor.Name)
                .Tell(new Identify(Key(member)), Self);
        }

        var workers = WorkersOf(present["up"]);
        if (!workers.SequenceEqual(registry.Workers))
        {
            registry.Workers = workers;
        }

        registry.Joining = WorkersOf(present["joining"]);
    }

    private Worker[] WorkersOf(IEnumerable<Member> members) =>
    [
        .. members.Where(member => _nodes.ContainsKey(member.UniqueAddress)).Select(member =>
            new Worker(member.Address.HostAndPort(), _nodes[member.UniqueAddress], member.Threads(), member.AllowsCode())
            {
                Memory = member.Memory(),
                IsCoordinator = member.UniqueAddress == _cluster.SelfUniqueAddress,
            }),
    ];

    private void Record(ActorIdentity identity)
    {
        if (identity.Subject is { } node
            && _cluster.State.Members.FirstOrDefault(member => Key(member).Equals(identity.MessageId)) is { } known)
        {
            _nodes[known.UniqueAddress] = node;
        }
    }

    private void Drain(string address) =>
        _draining.UnionWith(
            _cluster.State.Members.Where(member => member.Address.HostAndPort() == address).Select(member => member.UniqueAddress));

    private NodeStatus[] Describe()
    {
        var state = _cluster.State;
        return
        [
            .. state.Members.Select(member => new NodeStatus(
                member.Address.HostAndPort(),
                StateOf(member, state) is var name && name == "up" && !_nodes.ContainsKey(member.UniqueAddress) ? "joining" : name,
                member.Threads(),
                member.HasRole(Roles.Coordinator),
                member.UniqueAddress == _cluster.SelfUniqueAddress,
                member.AllowsCode())),
        ];
    }

    private static string Key(Member member) => $"{member.Address}#{member.UniqueAddress.Uid}";

    private string StateOf(Member member, ClusterEvent.CurrentClusterState state) => member.Status switch
    {
        MemberStatus.Down or MemberStatus.Removed => "down",
        _ when state.Unreachable.Any(other => other.UniqueAddress == member.UniqueAddress) => "unreachable",
        _ when member.Mismatch() is not null => "other-build",
        _ when _draining.Contains(member.UniqueAddress) => "leaving",
        MemberStatus.Joining or MemberStatus.WeaklyUp => "joining",
        MemberStatus.Up => "up",
        _ => "leaving",
    };
}
