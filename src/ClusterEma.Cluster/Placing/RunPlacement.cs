using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace ClusterEma.Cluster.Placing;

/// <summary>One run's placement over time: where its islands are, and when they should be elsewhere.</summary>
internal sealed class RunPlacement(WorkerRegistry registry, string runId, MemoryRequest memory, Func<double>? seconds = null)
{
    // A shorter search is timed by the scheduler's whims, not by the node's speed.
    private const double ShortestMeasurableSeconds = 0.02;

    private const int FewestToJudge = 100;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly NodeSpeeds _speeds = new();
    private Worker[] _seen = [];
    private bool _isWarm;
    private bool _hasGathered;
    private int _measurableInARow;
    private HashSet<string> _known = [];
    private Dictionary<string, double> _sharePerThread = [];

    /// <summary>Each island's node.</summary>
    public Worker[] Nodes { get; private set; } = [];

    /// <summary>Whether only nodes that allow code may have the islands.</summary>
    public bool NeedsCode { get; init; }

    /// <summary>
    /// Whether its points are lent, or are expected to be. Any node can then work for it without an island, and the islands are best on
    /// the coordinator's node, where no worker's death takes the run back to its checkpoint.
    /// </summary>
    public bool IsSlow { get; set; }

    private double Now => seconds?.Invoke() ?? _clock.Elapsed.TotalSeconds;

    /// <summary>Chooses the islands' nodes and reserves memory there, or says what the run has to wait for.</summary>
    public bool TryPlace([NotNullWhen(false)] out string? waiting)
    {
        if (registry.Workers.Length == 0)
        {
            registry.Memory.Enqueue(memory);
            waiting = "No node is up.";
        }
        else
        {
            _seen = Eligible();
            waiting = registry.Memory.Reserve(memory, _seen, Place);
        }

        if (waiting is not null)
        {
            RemoveIslands();
            return false;
        }

        _known = [.. _seen.Select(worker => worker.Address)];
        (_isWarm, _measurableInARow) = (false, 0);
        UpdateShares();
        return true;
    }

    /// <summary>Takes each island's part in the epoch that has just ended, and says why the islands should move now, or null.</summary>
    public string? AfterEpoch(IReadOnlyList<(long Evaluations, double Seconds)> parts, bool isLending = false)
    {
        // An epoch of a few evaluations may end before their time is known.
        IsSlow = isLending || (IsSlow && parts.Sum(part => part.Evaluations) < FewestToJudge);
        var workers = Eligible();
        if (IsSlow)
        {
            _speeds.Restart(Now);
            return ReasonToMoveSlowRun(workers);
        }

        if (workers == _seen && workers.Length == 1 && _known.Count == 1)
        {
            return null;
        }

        var measured = Measure(parts);
        if (workers == _seen && !measured)
        {
            return null;
        }

        var reason = Placement.ReasonToMove([.. Nodes.Select(node => node.Address)], Capacities(workers, SpeedOf), _known);
        if (reason is not null && workers == _seen)
        {
            _speeds.Moved();
        }

        _seen = workers;
        UpdateShares();
        return reason;
    }

    /// <summary>The islands have stopped. The memory stays reserved, since storing the result takes some.</summary>
    public void RemoveIslands() => registry.RemoveIslands(runId);

    /// <summary>Gives up the islands' places, the memory and the place in the queue.</summary>
    public void Release()
    {
        RemoveIslands();
        registry.Memory.Release(memory);
    }

    /// <summary>The bytes reserved on a node that has some of the islands.</summary>
    public long BytesOn(Worker node) => memory.Need.On(node.IsCoordinator, Nodes.Count(other => other.Address == node.Address));

    /// <summary>The nodes that may work for the run: the same array for as long as they are the same.</summary>
    public Worker[] Eligible() => !NeedsCode ? registry.Workers
        : registry.Workers.Where(worker => worker.AllowsCode).ToArray() is var workers && workers.SequenceEqual(_seen) ? _seen
        : workers;

    /// <summary>The nodes that may evaluate for the run.</summary>
    public Worker[] Helpers() => registry.Helpers(NeedsCode);

    // Only once, since evaluations that are about as long as lending needs would send the islands to and fro.
    private string? ReasonToMoveSlowRun(Worker[] workers)
    {
        if (Nodes.Except(workers).FirstOrDefault() is { } leaving)
        {
            return $"{leaving.Address} is leaving";
        }

        var gathers = !_hasGathered && !Array.TrueForAll(Nodes, node => node.IsCoordinator) && AtCoordinator(workers) is not null;
        _hasGathered |= gathers;
        return gathers ? "its slow evaluations are lent from the coordinator's node" : null;
    }

    // Several runs there would all lend through one node.
    private string[]? AtCoordinator(Worker[] workers) => Placement.Assign(
        memory.Need.Islands, Array.FindAll(Capacities(workers.Where(worker => worker.IsCoordinator), _ => 1), node => node.Others == 0));

    private Worker[]? Place()
    {
        var addresses = (IsSlow ? AtCoordinator(_seen) : null) ?? Placement.Assign(memory.Need.Islands, Capacities(_seen, SpeedOf));
        if (addresses is null)
        {
            return null;
        }

        var byAddress = _seen.ToDictionary(worker => worker.Address);
        registry.Place(runId, addresses);
        return Nodes = Array.ConvertAll(addresses, address => byAddress[address]);
    }

    private Capacity[] Capacities(IEnumerable<Worker> workers, Func<string, double> speed)
    {
        var others = registry.IslandsBeside(runId);
        return
        [
            .. workers.Select(node => new Capacity(node.Address, node.Threads * speed(node.Address), others.GetValueOrDefault(node.Address))
            {
                Room = registry.Memory.Room(memory, node),
            }),
        ];
    }

    private bool Measure(IReadOnlyList<(long Evaluations, double Seconds)> parts)
    {
        // A placement's first epoch includes compiling the code, which a node that has just started does and the others do not.
        var isMeasurable = _isWarm && parts.Any(part => part.Seconds >= ShortestMeasurableSeconds);
        (_isWarm, _measurableInARow) = (true, isMeasurable ? _measurableInARow + 1 : 0);
        if (!isMeasurable)
        {
            _speeds.Restart(Now);
            return false;
        }

        foreach (var node in parts.Index().GroupBy(part => Nodes[part.Index].Address, part => part.Item))
        {
            _speeds.Observe(node.Key, node.Sum(part => part.Evaluations) * _sharePerThread[node.Key], node.Max(part => part.Seconds));
        }

        // One long epoch may be a pause.
        return _measurableInARow > 1 && _speeds.Conclude(Now);
    }

    private double SpeedOf(string address) => _speeds.SpeedOf(address, Now);

    // A node is not slow for the time that it gives to other runs, which a placement counts apart.
    private void UpdateShares()
    {
        var counts = Nodes.CountBy(node => node.Address).ToDictionary();
        _sharePerThread = Capacities(Nodes.Distinct(), _ => 1)
            .ToDictionary(node => node.Address, node => (1 + ((double)node.Others / counts[node.Address])) / node.Power);
    }
}
