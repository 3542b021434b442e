using System.Diagnostics;
using ClusterEma.Benchmarks.Peers;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The time per evaluation of whole stored runs on ZDT1, beside pagmo's nsga2 on its own ZDT1, in alternating turns.</summary>
internal static class FrontRates
{
    private static readonly string[] Ours = ["auto", "ema-pareto", "nsga2"];

    public static async Task PrintAsync()
    {
        const int Turns = 31;
        var source = new ProblemSource("zdt1");
        await using var runs = new StoredRuns(threads: 1);
        Markdown.Header("ZDT1 on one thread: nanoseconds per evaluation, and the ratio", ["Evaluations", "pagmo nsga2", .. Ours]);
        foreach (var budget in new[] { 5000, 50_000 })
        {
            var turns = new List<List<double>>();
            for (var turn = 0; turn < Turns + (500_000 / budget); turn++)
            {
                var clock = Stopwatch.StartNew();
                PagmoFronts.Solve("nsga2", source.Load().Problem, budget, turn, callsBack: false);
                turns.Add([clock.Elapsed.TotalSeconds]);
                foreach (var name in Ours)
                {
                    turns[^1].Add((await runs.RunAsync(source, new() { Algorithm = name, Evaluations = budget, Seed = turn })).Seconds);
                }
            }

            // The earlier turns warm up the code.
            double[] times = [.. turns[0].Select((_, i) => 1e9 / budget * Sample.Median(turns.TakeLast(Turns).Select(turn => turn[i])))];
            Markdown.Row([$"{budget:N0}", times[0], .. times.Skip(1).Select(time => $"{time:N0} ({times[0] / time:F1})")]);
        }
    }
}
