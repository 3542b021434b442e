using Akka.Actor;
using Akka.Cluster;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Service;

namespace ClusterEma.Cluster.Membership;

/// <summary>Turns the cluster's membership into the registry: nodes that are up, reachable, compute alike and are not leaving.</summary>
internal sealed class MemberTracker(Akka.Cluster.Cluster cluster, WorkerRegistry registry)
{
    private readonly Dictionary<UniqueAddress, IActorRef> _nodes = [];
    private readonly HashSet<UniqueAddress> _draining = [];

    /// <summary>Asks members whose node actor is not known yet; they answer with an <see cref="ActorIdentity"/>.</summary>
    public void Call(IActorContext context)
    {
        var state = cluster.State;
        var members = state.Members.Select(member => member.UniqueAddress).ToHashSet();
        _draining.IntersectWith(members);
        _nodes.Keys.Except(members).ToList().ForEach(gone => _nodes.Remove(gone));
        var present = state.Members.Where(member => StateOf(member, state) == "up").ToList();
        foreach (var member in present.Where(member => !_nodes.ContainsKey(member.UniqueAddress)))
        {
            context.ActorSelection(new RootActorPath(member.Address) / "user" / NodeActor.Name)
                .Tell(new Identify(Key(member)), context.Self);
        }

        Worker[] workers =
        [
            .. present.Where(member => _nodes.ContainsKey(member.UniqueAddress))
                .Select(member =>
                    new Worker(member.Address.HostAndPort(), _nodes[member.UniqueAddress], member.Threads(), member.AllowsCode())
                    {
                        Memory = member.Memory(),
                        IsCoordinator = member.UniqueAddress == cluster.SelfUniqueAddress,
                    }),
        ];
        if (!workers.SequenceEqual(registry.Workers))
        {
            registry.Workers = workers;
        }
    }

    public void Answer(ActorIdentity identity)
    {
        if (identity.Subject is { } node
            && cluster.State.Members.FirstOrDefault(member => Key(member).Equals(identity.MessageId)) is { } known)
        {
            _nodes[known.UniqueAddress] = node;
        }
    }

    public void Drain(string address) =>
        _draining.UnionWith(
            cluster.State.Members.Where(member => member.Address.HostAndPort() == address).Select(member => member.UniqueAddress));

    public NodeStatus[] Describe()
    {
        var state = cluster.State;
        return
        [
            .. state.Members.Select(member => new NodeStatus(
                member.Address.HostAndPort(),
                StateOf(member, state) is var name && name == "up" && !_nodes.ContainsKey(member.UniqueAddress) ? "joining" : name,
                member.Threads(),
                member.HasRole(Roles.Coordinator),
                member.UniqueAddress == cluster.SelfUniqueAddress,
                member.AllowsCode())),
        ];
    }

    private static string Key(Member member) => $"{member.Address}#{member.UniqueAddress.Uid}";

    private string StateOf(Member member, ClusterEvent.CurrentClusterState state) => member.Status switch
    {
        MemberStatus.Down or MemberStatus.Removed => "down",
        _ when state.Unreachable.Any(other => other.UniqueAddress == member.UniqueAddress) => "unreachable",
        _ when member.Mismatch() is not null => "other-build",
        MemberStatus.Joining or MemberStatus.WeaklyUp => "joining",
        MemberStatus.Up when !_draining.Contains(member.UniqueAddress) => "up",
        _ => "leaving",
    };
}
