using ClusterEma.Problems.Sources;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The cost of an epoch by the number of islands. Each island makes one evaluation an epoch, so nearly all is coordination.</summary>
internal static class IslandScaling
{
    private const int IslandEpochs = 200_000;

    public static async Task PrintAsync()
    {
        int[] counts = [10, 100, 1000, 4000];
        Markdown.Header("Microseconds per island and epoch, on one thread", ["Run", .. counts.Select(count => $"{count} islands")]);
        await using var runs = new StoredRuns(threads: 1);
        var source = new ProblemSource("sphere", Dimension: 10, Shift: 1);
        (string Algorithm, Topology Topology)[] cases =
            [("ema", Topology.Ring), ("ema", Topology.Torus), ("ema", Topology.Star), ("ema", Topology.Random), ("auto", Topology.Ring)];
        foreach (var (algorithm, topology) in cases)
        {
            var options = new RunOptions { Algorithm = algorithm, Topology = topology, MigrationInterval = 1, Evaluations = IslandEpochs, Seed = 1 };
            await runs.RunAsync(source, options with { Islands = counts[0] });
            List<object> cells = [$"`{algorithm}`, {topology.ToString().ToLowerInvariant()}"];
            foreach (var islands in counts)
            {
                // The run's own clock starts when the islands are placed.
                cells.Add(1e6 * (await runs.RunAsync(source, options with { Islands = islands })).Result.Seconds / IslandEpochs);
            }

            Markdown.Row(cells);
        }
    }
}
