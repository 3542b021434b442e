using System.Diagnostics;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The cost of an epoch by the number of islands. Each island makes one evaluation an epoch, so little is search.</summary>
internal static class IslandScaling
{
    private const int Epochs = 50;

    private static readonly int[] Counts = [10, 100, 1000, 4000];
    private static readonly ProblemSource Sphere = new("sphere", Dimension: 10, Shift: 1);

    public static async Task PrintAsync()
    {
        Markdown.Header("Microseconds per island and epoch, on one thread", ["Run", .. Counts.Select(count => $"{count} islands")]);
        await using var runs = new StoredRuns(threads: 1);
        foreach (var algorithm in new[] { "ema", "auto" })
        {
            await PrintAsync(
                $"`{algorithm}`, the coordinator's decisions", algorithm, options => Task.FromResult(DecidingSeconds(options)));

            // The run's own clock starts when the islands are placed.
            await PrintAsync(
                $"`{algorithm}`, everything", algorithm, async options => (await runs.RunAsync(Sphere, options)).Result.Seconds);
        }
    }

    private static async Task PrintAsync(string name, string algorithm, Func<RunOptions, Task<double>> measure)
    {
        List<object> cells = [];

        // The largest first, which also warms up the code.
        foreach (var islands in Counts.OrderDescending())
        {
            var options = new RunOptions
            {
                Algorithm = algorithm,
                Islands = islands,
                MigrationInterval = 1,
                Evaluations = islands * Epochs,
                Seed = 1,

                // The smallest of these budgets would go to models, whose fitting is search.
                Parameters = algorithm == "auto" ? new() { ["surrogate"] = 0 } : new Dictionary<string, double>(),
            };
            var least = double.PositiveInfinity;
            for (var turn = 0; turn < 3; turn++)
            {
                least = Math.Min(least, await measure(options));
            }

            cells.Insert(0, 1e6 * least / islands / Epochs);
        }

        Markdown.Row([name, .. cells]);
    }

    private static double DecidingSeconds(RunOptions options)
    {
        var problem = Sphere.Load().Problem;
        var plan = Planner.Plan(problem, options);
        var (tracker, clock) = (new RunTracker(problem, plan), new Stopwatch());
        Island[] islands = [.. Enumerable.Range(0, plan.Islands).Select(i => plan.CreateIsland(problem, i))];
        using var evaluator = problem.CreateBoxEvaluator();
        BatchRunner runner = (in Points points, in Outputs outputs) =>
        {
            evaluator.Evaluate(points, outputs);
            return points.Count;
        };
        for (var orders = tracker.Orders(); tracker.Stop is null;)
        {
            foreach (var (i, island) in islands.Index())
            {
                for (island.BeginEpoch(orders[i], []); !island.IsEpochOver;)
                {
                    island.Advance(runner);
                }
            }

            var reports = Array.ConvertAll(islands, island => island.Report());
            clock.Start();
            tracker.Close(reports);
            orders = tracker.Stop is null ? tracker.Orders() : [];
            clock.Stop();
        }

        return clock.Elapsed.TotalSeconds;
    }
}
