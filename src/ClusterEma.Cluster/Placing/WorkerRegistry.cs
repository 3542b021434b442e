using Akka.Actor;

namespace ClusterEma.Cluster.Placing;

/// <summary>A node that takes islands.</summary>
internal sealed record Worker(string Address, IActorRef Node, int Threads, bool AllowsCode)
{
    /// <summary>The bytes that its process may use.</summary>
    public long Memory { get; init; } = long.MaxValue;

    /// <summary>Whether it is in the coordinator's process, and so shares that memory.</summary>
    public bool IsCoordinator { get; init; }
}

/// <summary>The nodes that take islands now, and where every run's islands are. Runs share it, so that they avoid each other.</summary>
internal sealed class WorkerRegistry
{
    private readonly Dictionary<string, string[]> _placements = [];
    private volatile Worker[] _workers = [];
    private volatile Worker[] _joining = [];

    /// <summary>A new array whenever it changes.</summary>
    public Worker[] Workers
    {
        get => _workers;
        set => _workers = value;
    }

    /// <summary>
    /// The nodes that are not full members yet, and take only lent points. A cluster admits no member while it has not agreed on the loss
    /// of another, so while machines keep dying it admits none at all.
    /// </summary>
    public Worker[] Joining
    {
        get => _joining;
        set => _joining = value;
    }

    public Worker[] All => [.. _workers.Union(_joining)];

    public MemoryQueue Memory { get; init; } = MemoryQueue.OfProcess;

    /// <summary>The nodes that may evaluate for a run.</summary>
    public Worker[] Helpers(bool needsCode) => Array.FindAll(All, worker => worker.AllowsCode || !needsCode);

    public string[] PlacementOf(string runId)
    {
        lock (_placements)
        {
            return _placements.GetValueOrDefault(runId, []);
        }
    }

    /// <summary>How many islands the other runs have on each node.</summary>
    public Dictionary<string, int> IslandsBeside(string runId)
    {
        lock (_placements)
        {
            return _placements.Where(run => run.Key != runId).SelectMany(run => run.Value).CountBy(address => address).ToDictionary();
        }
    }

    public void Place(string runId, string[] addresses)
    {
        lock (_placements)
        {
            _placements[runId] = addresses;
        }
    }

    public void RemoveIslands(string runId)
    {
        lock (_placements)
        {
            _placements.Remove(runId);
        }
    }
}
