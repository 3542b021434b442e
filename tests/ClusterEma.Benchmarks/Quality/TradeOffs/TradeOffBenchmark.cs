using ClusterEma.Benchmarks.Peers;
using ClusterEma.Fronts;
using ClusterEma.Problems.Catalogue.TradeOffs;

namespace ClusterEma.Benchmarks.Quality.TradeOffs;

/// <summary>Fronts beside those of pagmo's nsga2 and moead, all of at most 100 points.</summary>
internal static class TradeOffBenchmark
{
    private const int Seeds = 5;

    private static readonly string[] Ours = ["auto", "ema-pareto", "nsga2"];
    private static readonly string[] Peers = ["pagmo nsga2", "pagmo moead"];

    public static void PrintQuality()
    {
        Markdown.Header(
            $"Problems on which the median hypervolume of {Seeds} runs is above that of both of pagmo's solvers; "
                + "in brackets the mean median",
            ["Problems", "Evaluations", .. Ours.Select(name => $"`{name}`"), .. Peers, "Not won by `auto`"]);
        foreach (var budget in new[] { 5000, 50_000 })
        {
            Rows("as published", budget, FrontCase.Suites(disguised: false), bySize: true);
            Rows("shifted and scaled", budget, FrontCase.Suites(disguised: true), bySize: true);
            Rows("CEC 2009", budget, FrontCase.Cec2009(), bySize: false);
            Rows("the RE suite", budget, FrontCase.Designs(), bySize: false);
        }
    }

    /// <summary>Prints the largest differences from pagmo's own problems and hypervolumes, at random points.</summary>
    public static void PrintChecks()
    {
        var random = new Random(1);
        Markdown.Header("Largest relative difference from pagmo", "Objectives", "Problems", "Hypervolume");
        for (var count = 2; count <= 8; count++)
        {
            var problems = Dtlz.With(count).Concat(Wfg.With(count)).Concat(count == 2 ? Zdt.Entries : []).Max(entry =>
            {
                var (own, family) = (entry.Create(null, null), entry.Name.Split('-')[0]);
                var (theirs, x) =
                    (PagmoFronts.Create(family[..^1], family[^1] - '0', entry.DefaultDimension, entry.Objectives), own.Variables[0]);
                return Enumerable.Range(0, 200).Max(_ =>
                {
                    double[] point = [.. Enumerable.Range(0, x.Count).Select(i =>
                        entry.IsBinary ? random.Next(2) : x.Min[i] + (random.NextDouble() * (x.Max[i] - x.Min[i])))];
                    return own.Evaluate(point)
                        .Values.Zip(theirs.Evaluate(point).Values, (a, b) => Math.Abs(a - b) / (1 + Math.Abs(b))).Max();
                });
            });
            var volumes = Enumerable.Range(1, 50).Max(size =>
            {
                double[][] costs =
                    [.. Enumerable.Range(0, size).Select(_ => Enumerable.Range(0, count).Select(_ => random.NextDouble()).ToArray())];
                return Math.Abs(
                    (Hypervolume.Exact(costs.Select(point => Array.ConvertAll(point, x => 1 - x))) / PagmoFronts.Hypervolume(costs)) - 1);
            });
            Markdown.Row(count, problems, volumes);
        }
    }

    private static void Rows(string title, int budget, IEnumerable<FrontCase> cases, bool bySize)
    {
        string[] solvers = [.. Ours, .. Peers];
        var medians = cases.ToList().AsParallel().AsOrdered()
            .Select(one => (Case: one, Medians: one.Medians(solvers, budget, Seeds))).ToList();
        foreach (var group in medians.GroupBy(one => bySize ? one.Case.Problem.Goals.Count : 0))
        {
            static bool Wins(double[] own, int solver) => own[solver] > own.Skip(Ours.Length).Max();
            Markdown.Row(
            [
                $"{group.Count()} {(bySize ? $"with {group.Key} objectives, " : "of ")}{title}", $"{budget:N0}",
                .. solvers.Select((_, i) => (i < Ours.Length ? $"{group.Count(one => Wins(one.Medians, i))} " : "")
                    + $"({group.Average(one => one.Medians[i]):F3})"),
                string.Join(", ", group.Where(one => !Wins(one.Medians, 0)).Select(one => one.Case.Name.Split('-')[0])),
            ]);
        }
    }
}
