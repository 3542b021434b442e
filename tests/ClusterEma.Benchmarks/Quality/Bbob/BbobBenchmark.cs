using System.Collections.Concurrent;
using System.Globalization;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Quality.Bbob;

/// <summary>BBOB with default options, against peers and published results. An instance is run once, with its number as seed.</summary>
internal static class BbobBenchmark
{
    public const double Floor = 1e-8;

    /// <summary>The functions on which the numbers of surrogate were chosen.</summary>
    public static readonly int[] TunedOn = [2, 3, 6, 7, 8, 11, 13, 15, 17, 20, 21, 23];

    // The errors for which the COCO archive's tables give expected evaluations.
    private static readonly double[] Errors = [1e1, 1e0, 1e-1, 1e-2, 1e-3, 1e-5, 1e-7];

    public static string Instances => $"{(AsProgram ? "as a program" : "as in the catalogue")}, instances {First} to {First + Count - 1}";

    public static int[] InstanceNumbers => [.. Enumerable.Range(First, Count)];

    private static string[] Algorithms => Environment.GetEnvironmentVariable("EMA_BBOB_ALGORITHMS")?.Split(',') ?? ["auto"];

    // The algorithms were developed on instances up to 100.
    private static int First => Setting("EMA_BBOB_FIRST_INSTANCE", 101);

    private static int Count => Setting("EMA_BBOB_INSTANCES", 15);

    // Small budgets are mostly spent on programs, which get their points in wider batches and have their best point checked.
    private static bool AsProgram => Environment.GetEnvironmentVariable("EMA_BBOB_AS_CATALOGUE") != "1";

    public static void PrintMedians()
    {
        PrintMedians(5, 100);
        PrintMedians(10, 300);
    }

    /// <summary>The share of the pairs of function and error whose expected evaluations fit the budget, in runs of that budget.</summary>
    public static void PrintShare(int budget, string bestPublished, double itsShare)
    {
        Markdown.Header(
            $"BBOB, 10 variables, {Instances}: targets whose expected evaluations are at most {budget}",
            "Algorithm", "Share", $"Of {Errors.Length} targets each, f1 to f24");
        foreach (var algorithm in Algorithms)
        {
            var counts = Array.ConvertAll(
                Runs(algorithm, 10, budget), runs => Errors.Count(error => BbobRun.ExpectedEvaluations(runs, error) <= budget));
            Markdown.Row($"`{algorithm}`", Share(counts.Average() / Errors.Length), string.Join(' ', counts));
        }

        Markdown.Row($"{bestPublished}, the best in the COCO archive", Share(itsShare), "");

        static string Share(double share) => share.ToString("0.000", CultureInfo.InvariantCulture);
    }

    private static void PrintMedians(int dimension, int budget)
    {
        var path = Path.Combine(AppContext.BaseDirectory, "Quality", "Bbob", $"peers-{dimension}-{budget}.csv");
        string[][] table = [.. File.ReadLines(path).Select(line => line.Split(',')[1..])];
        var (peerNames, ownNames) = (table[0], Array.ConvertAll(Algorithms, name => $"`{name}`"));
        double[][] peers =
            [.. peerNames.Select((_, i) => Array.ConvertAll(table[1..], row => double.Parse(row[i], CultureInfo.InvariantCulture)))];
        var own = Array.ConvertAll(Algorithms, algorithm =>
            Array.ConvertAll(Runs(algorithm, dimension, budget), runs => Math.Max(Floor, Sample.Median(runs.Select(run => run.Error)))));
        double[][] all = [.. own, .. peers];

        Markdown.Header(
            $"BBOB, {dimension} variables, {budget} evaluations, {Instances}: median error", ["Function", .. ownNames, .. peerNames]);
        foreach (var (f, function) in BbobEntry.All.Index())
        {
            Markdown.Row([function.Name, .. all.Select(medians => medians[f])]);
        }

        Markdown.Row(["Mean log₁₀ error", .. all.Select(medians => Decimals(medians.Average(Math.Log10)))]);

        // Each of ours is ranked among the peers alone, so that its rank does not depend on what else is measured.
        foreach (var (i, name) in ownNames.Index())
        {
            double[][] field = [own[i], .. peers];
            var ranks = BbobEntry.All.Select((_, f) => Sample.Ranks(Array.ConvertAll(field, medians => medians[f]))).ToList();
            var heldOut = ranks.Where((_, f) => !TunedOn.Contains(f + 1)).ToList();
            foreach (var (rows, which) in new[] { (ranks, ""), (heldOut, ", on the functions not tuned on") })
            {
                string[] means = [.. field.Select((_, place) => Decimals(rows.Average(row => row[place])))];
                Markdown.Row([$"Mean rank, {name} and the peers{which}", .. own.Select((_, j) => j == i ? means[0] : ""), .. means[1..]]);
            }
        }

        static string Decimals(double figure) => figure.ToString("0.00", CultureInfo.InvariantCulture);
    }

    /// <summary>The runs of each function.</summary>
    private static BbobRun[][] Runs(string algorithm, int dimension, int budget)
    {
        var wanted = BbobEntry.All.SelectMany(function => InstanceNumbers.Select(instance => (function, instance)));
        return
        [
            .. Partitioner.Create(wanted.ToArray(), loadBalance: true).AsParallel().AsOrdered()
                .Select(run => new BbobRun(algorithm, run.function, dimension, run.instance, budget, AsProgram)).Chunk(Count),
        ];
    }

    private static int Setting(string name, int fallback) => Environment.GetEnvironmentVariable(name) switch
    {
        null => fallback,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number > 0 => number,
        var text => throw new InvalidOperationException($"{name} must be a positive whole number, not '{text}'."),
    };
}
