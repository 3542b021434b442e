using System.Diagnostics;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Statistics;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>What actors, migration and the store add to a plain loop on one thread, in long runs and in very short ones.</summary>
internal static class Overhead
{
    public static async Task PrintLongAsync()
    {
        Markdown.Header("Seconds for 4 islands of `ema` on one thread", "Problem", "Plain loop", "Stored run", "Added, %");
        await using var runs = new StoredRuns(threads: 1);
        foreach (var (function, dimension, evaluations) in new[] { ("sphere", 30, 30_000_000), ("rastrigin", 1000, 2_400_000) })
        {
            var source = new ProblemSource(function, Dimension: dimension, Shift: 1);
            var options = new RunOptions { Algorithm = "ema", Islands = 4, Evaluations = evaluations, Seed = 1 };
            await CompareAsync(runs, source, options with { Evaluations = evaluations / 10 }, turns: 1);

            // A virtual machine's speed changes by more than the difference sought, so it takes many turns.
            var (plain, stored) = await CompareAsync(runs, source, options, turns: 21);
            Markdown.Row($"{function} {dimension}", plain, stored, 100 * ((stored / plain) - 1));
        }
    }

    public static async Task PrintShortAsync()
    {
        Markdown.Header("Milliseconds for 10,000 evaluations of the sphere in 50 epochs", "Algorithm", "Plain loop", "Stored run", "Added");
        await using var runs = new StoredRuns(threads: 1);
        foreach (var algorithm in new[] { "ema", "auto" })
        {
            var source = new ProblemSource("sphere", Dimension: 10, Shift: 1);
            var options = new RunOptions { Algorithm = algorithm, Islands = 1, Evaluations = 10_000, Seed = 1 };
            await CompareAsync(runs, source, options, turns: 500);
            var (plain, stored) = await CompareAsync(runs, source, options, turns: 200);
            Markdown.Row($"`{algorithm}`", 1e3 * plain, 1e3 * stored, 1e3 * (stored - plain));
        }
    }

    private static async Task<(double Plain, double Stored)> CompareAsync(
        StoredRuns runs, ProblemSource source, RunOptions options, int turns)
    {
        var loop = new PlainLoop(source.Load().Problem, options with { Topology = Topology.None });
        var times = new List<(double Plain, double Stored)>();
        for (var turn = 0; turn < turns; turn++)
        {
            var clock = Stopwatch.StartNew();
            loop.Run();
            times.Add((clock.Elapsed.TotalSeconds, (await runs.RunAsync(source, options)).Seconds));
        }

        return (Sample.Median(times.Select(time => time.Plain)), Sample.Median(times.Select(time => time.Stored)));
    }
}
