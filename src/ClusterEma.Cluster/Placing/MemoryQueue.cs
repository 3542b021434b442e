using ClusterEma.Input;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Placing;

/// <summary>What one run asks of a <see cref="MemoryQueue"/>. The lowest <paramref name="Turn"/> is served first.</summary>
internal sealed record MemoryRequest(long Turn, MemoryNeed Need)
{
    /// <summary>False for a run that other runs wait for, so that it must start whatever they hold.</summary>
    public bool MayWait { get; init; } = true;
}

/// <summary>The memory that runs have reserved on each node, and the runs that wait for some.</summary>
/// <param name="limit">The memory of the coordinator's own process, where it is not the runtime's limit.</param>
internal sealed class MemoryQueue(long? limit = null)
{
    // The coordinator's node has a part in every run, also while it takes no islands and so has no place in the registry.
    private const string Here = "";

    // Estimates can be too low, and a node must still be able to read submissions and answer users.
    private const double SharedPart = 0.8;

    // A run that takes no more than this of the coordinator's memory goes ahead of waiting runs, since it hardly delays them.
    private const double SmallPart = 0.1;

    // The actors and the buffers of their connections.
    private const long BytesOfIdleWorker = 25_000_000;

    private readonly Lock _lock = new();
    private readonly Dictionary<long, Dictionary<string, long>> _reserved = [];
    private readonly SortedSet<long> _waiting = [];

    /// <summary>Shared by all runs of this process that are not a cluster's.</summary>
    public static MemoryQueue OfProcess { get; } = new();

    private long Limit => limit ?? AvailableMemory.Total;

    /// <summary>What one more run may take of a node's memory, of which others have reserved so much.</summary>
    public static long Free(long memory, long reserved) => reserved == 0 ? memory : Math.Max(0, (long)(SharedPart * memory) - reserved);

    /// <summary>Why the run would not fit even if it had these nodes to itself, or null. No nodes stand for the coordinator's.</summary>
    public string? Shortage(MemoryNeed need, IReadOnlyList<Worker> workers)
    {
        if (workers.All(worker => worker.IsCoordinator))
        {
            return MemoryEstimate.Shortage(need.InOneProcess, Limit);
        }

        var room = workers.Sum(worker => (long)need.IslandsIn(worker.IsCoordinator, MemoryOf(worker)));
        return need.Coordinator > Limit
            ? $"The run needs about {AvailableMemory.Text(need.Coordinator)} of memory on the coordinator's node, which has "
                + $"{AvailableMemory.Text(Limit)}."
            : room < need.Islands
            ? $"The nodes have memory for {room} of the run's islands, and it has {need.Islands}. A worker needs about "
                + $"{AvailableMemory.Text(need.On(isCoordinator: false, 1))} for one."
            : null;
    }

    /// <summary>How many of the run's islands the node can take beside the other runs.</summary>
    public int Room(MemoryRequest run, Worker worker)
    {
        lock (_lock)
        {
            return run.Need.IslandsIn(worker.IsCoordinator, FreeFor(run, KeyOf(worker), MemoryOf(worker)));
        }
    }

    /// <summary>
    /// Reserves the run's memory on the nodes that <paramref name="place"/> gives for its islands, in place of what it had. Otherwise
    /// the run holds nothing and has to ask again, and the answer says what it waits for.
    /// </summary>
    public string? Reserve(MemoryRequest run, IReadOnlyList<Worker> workers, Func<Worker[]?> place)
    {
        lock (_lock)
        {
            var wasRunning = _reserved.Remove(run.Turn);
            _waiting.Remove(run.Turn);

            // A run that no ending of others can help holds up nobody.
            if (workers.Count == 0)
            {
                return "No node may take its islands.";
            }

            if (Shortage(run.Need, workers) is { } shortage)
            {
                return $"{shortage} It goes on when a node with more memory is there.";
            }

            var earlier = _waiting.Count(turn => turn < run.Turn);
            var isItsTurn = earlier == 0 || wasRunning || !run.MayWait || run.Need.InOneProcess <= SmallPart * Limit;
            if (isItsTurn && run.Need.Coordinator <= FreeFor(run, Here, Limit) && place() is { } nodes)
            {
                var bytes = nodes.CountBy(KeyOf).ToDictionary(node => node.Key, node => run.Need.On(node.Key == Here, node.Value));
                bytes.TryAdd(Here, run.Need.Coordinator);
                _reserved[run.Turn] = bytes;
                return null;
            }

            _waiting.Add(run.Turn);
            var queue = earlier switch { 0 => "It is next.", 1 => "1 run waits before it.", _ => $"{earlier} runs wait before it." };
            return $"It needs about {AvailableMemory.Text(run.Need.InOneProcess)} of memory, which other runs are using. {queue}";
        }
    }

    /// <summary>Keeps the run's turn while there are no nodes at all, as when a new coordinator has not heard from them yet.</summary>
    public void Enqueue(MemoryRequest run)
    {
        lock (_lock)
        {
            _reserved.Remove(run.Turn);
            _waiting.Add(run.Turn);
        }
    }

    public void Release(MemoryRequest run)
    {
        lock (_lock)
        {
            _reserved.Remove(run.Turn);
            _waiting.Remove(run.Turn);
        }
    }

    private static string KeyOf(Worker worker) => worker.IsCoordinator ? Here : worker.Address;

    private long MemoryOf(Worker worker) => worker.IsCoordinator ? Limit : worker.Memory - BytesOfIdleWorker;

    private long FreeFor(MemoryRequest run, string node, long memory) =>
        Free(memory, run.MayWait ? _reserved.Where(other => other.Key != run.Turn).Sum(other => other.Value.GetValueOrDefault(node)) : 0);
}
