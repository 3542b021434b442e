using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using ClusterEma.Benchmarks.Peers;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>The time per evaluation of <c>ema</c> and its peers on one thread, in alternating turns of about a third of a second.</summary>
internal static class Rates
{
    private const int Turns = 5;
    private const int Population = 50;

    public static async Task PrintAsync(bool everyPeer)
    {
        string[] solvers = everyPeer ? ["de", "sade", "de1220", "pso", "sga"] : ["de", "sade"];
        string[] peers = [.. solvers.Select(solver => $"pagmo `{solver}`"), .. everyPeer ? ["SciPy"] : Array.Empty<string>()];
        await using var runs = new StoredRuns(threads: 1);
        using var scipy = everyPeer ? new Scipy() : null;
        Markdown.Header(
            $"Nanoseconds per evaluation, {(Avx512F.IsSupported ? "AVX-512" : "AVX2")}",
            ["Problem", "`ema`", "Ratio", .. peers]);
        foreach (var (function, dimension) in new[] { ("sphere", 30), ("sphere", 1000), ("rastrigin", 30), ("rastrigin", 1000) })
        {
            var source = new ProblemSource(function, Dimension: dimension, Shift: 1);
            var box = source.Load().Problem.Space.Box;
            var (ours, theirs) = dimension == 30 ? (4_000_000, 300_000) : (500_000, 15_000);
            var turns = new List<double[]>();
            for (var turn = 0; turn <= Turns; turn++)
            {
                var options = new RunOptions { Algorithm = "ema", Islands = 1, Evaluations = ours, Seed = turn };
                List<double> times = [(await runs.RunAsync(source, options)).Seconds / ours];
                foreach (var solver in solvers)
                {
                    var clock = Stopwatch.StartNew();
                    var made = Pagmo.SolveNative(solver, Population, function, box, theirs, turn);
                    times.Add(clock.Elapsed.TotalSeconds / made);
                }

                // Its population is a multiple of the dimension.
                var (members, budget) = dimension == 30 ? (2, theirs / 30) : (1, theirs / 3);
                if (scipy?.SolveNative(function, box, members, budget, turn) is var (count, seconds))
                {
                    times.Add(seconds / count);
                }

                turns.Add([.. times]);
            }

            // The first turn warms up the code.
            double[] medians = [.. turns[0].Select((_, i) => 1e9 * Sample.Median(turns.Skip(1).Select(times => times[i])))];
            Markdown.Row([$"{function} {dimension}", medians[0], Math.Min(medians[1], medians[2]) / medians[0], .. medians[1..]]);
        }
    }
}
