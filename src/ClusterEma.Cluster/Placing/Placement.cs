namespace ClusterEma.Cluster.Placing;

/// <summary>A node as one run sees it: its threads times its measured speed, and the other runs' islands there.</summary>
internal sealed record Capacity(string Address, double Power, int Others)
{
    /// <summary>The most islands of this run that its memory takes.</summary>
    public int Room { get; init; } = int.MaxValue;
}

/// <summary>Where islands go. An epoch lasts as long as its slowest node takes, so that is what a placement keeps short.</summary>
internal static class Placement
{
    // A move costs a checkpoint, and measurements are noisy.
    private const double WorthMoving = 0.8;

    /// <summary>
    /// Each island's node, or null where there is no room for them all. Neighbouring islands stay together, so that most migrants need
    /// no network.
    /// </summary>
    public static string[]? Assign(int islands, IReadOnlyList<Capacity> nodes)
    {
        var counts = new int[nodes.Count];
        var next = new PriorityQueue<int, (double Time, int Count, int Node)>();
        void Offer(int node)
        {
            if (counts[node] < nodes[node].Room)
            {
                next.Enqueue(node, (Time(nodes[node], counts[node] + 1), counts[node], node));
            }
        }

        Enumerable.Range(0, nodes.Count).ToList().ForEach(Offer);
        for (var island = 0; island < islands; island++)
        {
            if (!next.TryDequeue(out var node, out _))
            {
                return null;
            }

            counts[node]++;
            Offer(node);
        }

        return [.. nodes.SelectMany((node, i) => Enumerable.Repeat(node.Address, counts[i]))];
    }

    /// <summary>
    /// Why the islands should move, or null. <paramref name="known"/> are the nodes that there were when they were placed.
    /// </summary>
    public static string? ReasonToMove(string[] current, IReadOnlyList<Capacity> nodes, IReadOnlySet<string> known)
    {
        if (current.Except(nodes.Select(node => node.Address)).FirstOrDefault() is { } leaving)
        {
            return $"{leaving} is leaving";
        }

        if (Assign(current.Length, nodes) is not { } proposed)
        {
            return null;
        }

        var gain = EpochTime(proposed, nodes) / EpochTime(current, nodes);
        return proposed.Except(known).FirstOrDefault() is { } joined && gain <= 1 ? $"{joined} joined"
            : gain < WorthMoving ? "some nodes were slower than others"
            : null;
    }

    private static double EpochTime(string[] placement, IReadOnlyList<Capacity> nodes)
    {
        var counts = placement.CountBy(address => address).ToDictionary();
        return nodes.Max(node => counts.TryGetValue(node.Address, out var count) ? Time(node, count) : 0);
    }

    private static double Time(Capacity node, int islands) => (islands + node.Others) / node.Power;
}
