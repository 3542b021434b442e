using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

/// <summary>Whom an island's migrants come from, and go to.</summary>
internal readonly record struct Links(Neighbour[] Sources, IActorRef[] Destinations);

/// <summary>Gets one attempt's islands started on their nodes: first a host on each node, then the islands in it.</summary>
internal sealed class IslandStarter(OpenRun opening, Worker[] nodes, Func<Worker, long> bytesOn, byte[][]? states, Post post)
{
    private readonly Dictionary<IActorRef, IActorRef> _hostOfNode = [];
    private readonly ILookup<IActorRef, int> _islandsOfNode = Enumerable.Range(0, nodes.Length).ToLookup(island => nodes[island].Node);
    private readonly IActorRef?[] _islands = new IActorRef?[nodes.Length];
    private int _missing = nodes.Length;

    public bool IsComplete => _missing == 0;

    public IActorRef this[int island] => _islands[island]!;

    public Links[] Link(Routes routes) =>
    [
        .. routes.Sources.Select((sources, island) => new Links(
            Array.ConvertAll(sources, source => new Neighbour(source, this[source])),
            Array.ConvertAll(routes.Destinations[island], destination => this[destination]))),
    ];

    /// <summary>Sends every request that has not been answered.</summary>
    public void Request()
    {
        foreach (var node in _islandsOfNode.Select(group => group.Key))
        {
            if (_hostOfNode.ContainsKey(node))
            {
                PlaceOn(node);
            }
            else
            {
                post(node, opening with { Bytes = bytesOn(nodes[_islandsOfNode[node].First()]) });
            }
        }
    }

    /// <summary>Whether this host is news.</summary>
    public bool Take(RunOpened opened)
    {
        var isNew = _islandsOfNode.Contains(opened.Node) && _hostOfNode.TryAdd(opened.Node, opened.Host);
        if (isNew)
        {
            PlaceOn(opened.Node);
        }

        return isNew;
    }

    public void Take(IslandPlaced placed)
    {
        if (_islands[placed.Island] is null)
        {
            _islands[placed.Island] = placed.Actor;
            _missing--;
            states?[placed.Island] = [];
        }
    }

    /// <summary>The address of the node that this node actor or host belongs to.</summary>
    public string AddressOf(IActorRef actor) =>
        nodes.First(worker => worker.Node.Equals(actor) || actor.Equals(_hostOfNode.GetValueOrDefault(worker.Node))).Address;

    public void Close()
    {
        foreach (var host in _hostOfNode.Values)
        {
            post(host, new CloseRun(opening.Attempt));
        }
    }

    private void PlaceOn(IActorRef node)
    {
        foreach (var island in _islandsOfNode[node].Where(island => _islands[island] is null))
        {
            post(_hostOfNode[node], new PlaceIsland(opening.Attempt, island, states?[island]));
        }
    }
}
