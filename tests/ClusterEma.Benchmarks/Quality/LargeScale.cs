using System.Collections.Concurrent;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>One run on each official function of the CEC 2013 large-scale suite, beside the best published means.</summary>
internal static class LargeScale
{
    // Molina, LaTorre and Herrera, CEC 2018, Table VI.
    private static readonly double[] ShadeIls =
        [2.69e-24, 1.00e3, 20.1, 1.48e8, 1.39e6, 1.02e6, 74.1, 3.17e11, 1.64e8, 9.18e7, 5.11e5, 61.8, 1.00e5, 5.76e6, 6.25e5];

    private static readonly double[] Mos =
        [0, 832, 9.17e-13, 1.74e8, 6.94e6, 1.48e5, 1.62e4, 8.00e12, 3.83e8, 9.02e5, 5.22e7, 247, 3.40e6, 2.56e7, 2.35e6];

    public static void Print()
    {
        Markdown.Header("CEC 2013 large-scale, 3,000,000 evaluations: error", "Function", "`auto`", "SHADE-ILS", "MOS", "Ahead of both");
        var errors = Partitioner.Create(Enumerable.Range(0, Mos.Length).ToArray(), loadBalance: true).AsParallel().AsOrdered()
            .WithMergeOptions(ParallelMergeOptions.NotBuffered).Select(f => Contest.Of($"lsgo-f{f + 1}").Errors(3_000_000, runs: 1)[0]);
        foreach (var (f, error) in errors.Index())
        {
            var isAhead = error < 1e-8 || error < Math.Min(ShadeIls[f], Mos[f]);
            Markdown.Row($"f{f + 1}", Figure(error), Figure(ShadeIls[f]), Figure(Mos[f]), isAhead ? "yes" : "");
        }

        static string Figure(double error) => error == 0 ? "0" : FormattableString.Invariant($"{error:0.00e0}");
    }
}
