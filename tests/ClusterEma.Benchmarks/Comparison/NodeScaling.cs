using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The same runs on a cluster of one node and on one of two, all with one thread and on this machine.</summary>
internal static class NodeScaling
{
    private const int Turns = 3;

    public static async Task PrintSpeedUpAsync()
    {
        using InstalledTool small = new(), large = new();
        var (one, two) = (await LoopbackCluster.StartAsync(small, nodes: 1), await LoopbackCluster.StartAsync(large, nodes: 2));
        Markdown.Header("Seconds on one node and on two, Rastrigin 1000", "Run", "One", "Two", "Ratio");
        foreach (var (name, options) in new[] { ("`ema`, 4 islands", "--algorithm ema --islands 4"), ("`auto`", "--algorithm auto") })
        {
            var turns = new List<(double One, double Two)>();
            for (var turn = 0; turn <= Turns; turn++)
            {
                var run = $"rastrigin --dim 1000 --shift 1 {options} --seed {turn}";
                turns.Add((await one.SecondsAsync(run), await two.SecondsAsync(run)));
            }

            // The first turn warms up the code.
            turns.RemoveAt(0);
            Markdown.Row(
                name,
                Sample.Median(turns.Select(t => t.One)),
                Sample.Median(turns.Select(t => t.Two)),
                Sample.Median(turns.Select(t => t.One / t.Two)));
        }
    }

    /// <summary>Epochs of one evaluation an island, with half of the islands on the other node.</summary>
    public static async Task PrintEpochsAsync()
    {
        using var tool = new InstalledTool();
        var cluster = await LoopbackCluster.StartAsync(tool, nodes: 2);
        Markdown.Header(
            "An empty epoch on two nodes", "Islands", "Variables", "Milliseconds", "Coordinator's processor time per remote island, µs");
        foreach (var (islands, dimension, epochs) in new[] { (2, 10, 3000), (100, 10, 300), (1000, 10, 40), (100, 1000, 300) })
        {
            var run = $"sphere --dim {dimension} --algorithm ema --islands {islands} --migration-interval 1 "
                + $"--evaluations {islands * epochs} --seed 1";
            await cluster.SecondsAsync(run);
            var before = cluster.ProcessorTime;
            var seconds = await cluster.SecondsAsync(run);
            var spent = cluster.ProcessorTime - before;
            Markdown.Row(islands, dimension, 1e3 * seconds / epochs, spent.TotalMicroseconds / epochs / (islands / 2));
        }
    }
}
