using ClusterEma.Studies.Design;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Studies.Analysis;

/// <summary>Finds algorithms that owe their results to where the optimum was published, which is mostly the centre of the box.</summary>
internal static class CentreBias
{
    private const double Factor = 10;
    private const int LeastRuns = 3;
    private const int MostNamed = 5;

    public static string TooFewRuns => $"Too few runs: the check for centre bias needs at least {LeastRuns}.";

    public static bool CanFind(int runs, double alpha) => runs >= LeastRuns || Wilcoxon.LeastRankSumP(runs) < alpha;

    public static IReadOnlyList<BiasWarning> Check(IReadOnlyList<CaseSummary> cases, double alpha)
    {
        var twins = cases.Where(problem => !problem.Shifted && problem.BestKnown is not null)
            .Join(cases.Where(problem => problem.Shifted), Name, Name, (published, shifted) => (Published: published, Shifted: shifted))
            .ToList();
        return
        [
            .. from cell in cases[0].Cells.Index()
               let algorithm = cell.Item.Algorithm
               let labels = twins.Where(twin => Suffers(Errors(twin.Published, cell.Index), Errors(twin.Shifted, cell.Index), alpha))
                   .Select(twin => twin.Published.Label).ToList()
               where labels.Count > 0
               select new BiasWarning(
                   algorithm,
                   labels,
                   $"{algorithm} does well only while the optimum is where it was published. Once it is shifted, the median error is over "
                   + $"{Factor} times larger on {labels.Count} of {twins.Count} problems: {string.Join(", ", labels.Take(MostNamed))}"
                   + $"{(labels.Count > MostNamed ? ", …" : ".")} Judge it by the shifted results."),
        ];
    }

    private static (string, int) Name(CaseSummary problem) => (problem.Problem, problem.Dimension);

    // Doubles are denser near 0, so any algorithm gets nearer to an optimum there. Negligible errors are therefore all alike.
    private static double[] Errors(CaseSummary problem, int algorithm) =>
        [.. problem.Cells[algorithm].Values.Select(value => Math.Max(StudyPlan.Negligible, Math.Abs(value - problem.BestKnown!.Value)))];

    // Three runs can never be significant, so there it is enough that every shifted run is worse than every other.
    private static bool Suffers(double[] published, double[] shifted, double alpha) =>
        Sample.Median(shifted) > Factor * Sample.Median(published)
        && Wilcoxon.RankSum(published, shifted) is var test
        && (test.P < alpha || (test.Effect == 1 && published.Length >= LeastRuns));
}
