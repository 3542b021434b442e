using Akka.Actor;

namespace ClusterEma.Cluster.Placing;

/// <summary>A node that takes islands.</summary>
internal sealed record Worker(string Address, IActorRef Node, int Threads, bool AllowsCode);

/// <summary>The nodes that take islands now, and where every run's islands are. Runs share it, so that they avoid each other.</summary>
internal sealed class Roster
{
    private readonly Dictionary<string, string[]> _placements = [];
    private volatile Worker[] _workers = [];

    /// <summary>A new array whenever it changes.</summary>
    public Worker[] Workers
    {
        get => _workers;
        set => _workers = value;
    }

    public string[] PlacementOf(string runId)
    {
        lock (_placements)
        {
            return _placements.GetValueOrDefault(runId, []);
        }
    }

    public Capacity[] Capacities(string runId, IEnumerable<Worker> workers, Func<string, double> speed)
    {
        lock (_placements)
        {
            var others = _placements.Where(run => run.Key != runId).SelectMany(run => run.Value).CountBy(address => address).ToDictionary();
            return [.. workers.Select(w => new Capacity(w.Address, w.Threads * speed(w.Address), others.GetValueOrDefault(w.Address)))];
        }
    }

    public string[] Place(string runId, int islands, IEnumerable<Worker> workers, Func<string, double> speed)
    {
        lock (_placements)
        {
            return _placements[runId] = Placement.Assign(islands, Capacities(runId, workers, speed));
        }
    }

    public void Vacate(string runId)
    {
        lock (_placements)
        {
            _placements.Remove(runId);
        }
    }
}
