namespace ClusterEma.Cluster.Placing;

/// <summary>How fast each node has been for one run, against the others. It outlives an attempt.</summary>
internal sealed class NodeSpeeds
{
    // Below this the islands' own differences and the machine's noise would count as a slow node.
    private const double SlowRatio = 1.5;
    private const double ForgetAfterSeconds = 300;

    private readonly Dictionary<string, (double Work, double Seconds)> _window = [];
    private readonly Dictionary<string, (double Speed, double At)> _speeds = [];
    private double _windowStart;
    private double _windowSeconds = 4;

    /// <summary>1 for an ordinary node, and for one that has not been measured lately.</summary>
    public double SpeedOf(string address, double now) =>
        _speeds.TryGetValue(address, out var known) && now - known.At < ForgetAfterSeconds ? known.Speed : 1;

    /// <summary>Adds an epoch: the evaluations that each thread of the node made, and how long they took.</summary>
    public void Observe(string address, double work, double seconds)
    {
        var sum = _window.GetValueOrDefault(address);
        _window[address] = (sum.Work + work, sum.Seconds + seconds);
    }

    /// <summary>Updates the speeds if enough time has been observed, and says whether it did.</summary>
    public bool Conclude(double now)
    {
        if (now - _windowStart < _windowSeconds)
        {
            return false;
        }

        var rates = _window.Where(node => node.Value is { Work: > 0, Seconds: > 0 })
            .ToDictionary(node => node.Key, node => node.Value.Work / node.Value.Seconds);
        var fastest = rates.Values.DefaultIfEmpty().Max();
        foreach (var (address, rate) in rates)
        {
            var speed = rate / fastest;
            _speeds[address] = (speed * SlowRatio < 1 ? speed : 1, now);
        }

        Restart(now);
        return true;
    }

    public void Restart(double now)
    {
        _window.Clear();
        _windowStart = now;
    }

    /// <summary>Each move for speed makes the next one need more evidence, so that islands cannot wander to and fro.</summary>
    public void Moved() => _windowSeconds = Math.Min(ForgetAfterSeconds, _windowSeconds * 2);
}
