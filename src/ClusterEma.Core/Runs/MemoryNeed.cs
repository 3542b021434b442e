namespace ClusterEma.Runs;

/// <summary>The bytes of heap that a run takes at its peak, by where they are taken.</summary>
/// <param name="Islands">How many islands it has.</param>
/// <param name="Coordinator">On the coordinator's node wherever the islands are: the problem, the best point and a checkpoint.</param>
/// <param name="Worker">On each other node that has islands, besides those.</param>
/// <param name="LargestIsland">One island's state and messages.</param>
/// <param name="AllIslands">Those of all islands.</param>
internal sealed record MemoryNeed(int Islands, long Coordinator, long Worker, long LargestIsland, long AllIslands)
{
    // For a checkpoint a worker has the state itself, a saved copy, a buffer that grows by doubling, and the message.
    // With four copies counted, workers at their limit still ran out of memory.
    private const int CopiesOnWorker = 6;

    /// <summary>The run with all its islands in one process.</summary>
    public long InOneProcess => On(isCoordinator: true, Islands);

    /// <summary>What a node with so many of the islands needs.</summary>
    public long On(bool isCoordinator, int islands)
    {
        var states = Math.Min(AllIslands, islands * LargestIsland);
        return isCoordinator ? Coordinator + states : islands == 0 ? 0 : Worker + (CopiesOnWorker * states);
    }

    /// <summary>The most islands that a node can take in so many bytes.</summary>
    public int IslandsIn(bool isCoordinator, long bytes) => On(isCoordinator, Islands) <= bytes
        ? Islands
        : (int)Math.Max(0, isCoordinator ? (bytes - Coordinator) / LargestIsland : (bytes - Worker) / (CopiesOnWorker * LargestIsland));
}
