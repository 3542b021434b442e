using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using static ClusterEma.Studies.Papers.MarketProtocol;

namespace ClusterEma.Studies.Papers;

internal static class HybridsPaper
{
    // In the order of the paper's columns.
    private static readonly string[] Algorithms = ["ema", "sce", "qb", "ema-qb", "ema-sce", "ema-sce-qb"];

    public static Paper Create() => new(
        "hybrids",
        "Salim, Hamedifar and Lotfi 2024, Integrating exchange market, queen bee, and shuffled complex evolution algorithms",
        [.. Sizes.Select(TimeToTarget)]);

    private static Experiment TimeToTarget(int size)
    {
        var cells = (
            from function in Functions.Index()
            from algorithm in Algorithms.Index()
            let risks = IsMarket(algorithm.Item) ? function.Item : null
            let trial = Trial(algorithm.Item, new ProblemSource(function.Item.Name, Dimension: size), Iterations, risks, Converged)
            select (Cell: new Cell(function.Item.Name, algorithm.Item, trial), Row: function.Index, Column: algorithm.Index)).ToList();
        var evaluations = new Table("Median evaluations to 1e-5", Measures.EvaluationsToTarget, [.. cells.Select(c => c.Cell)], Digits: 7);
        var seconds = new Table("Median seconds to 1e-5", Measures.SecondsToTarget, With(HybridsFigures.Seconds[size], _ => 0));

        // A run that stops at the target has reached any published error below it.
        var errors = new Table("Mean error", Measures.Mean, With(HybridsFigures.Errors[size], error => Math.Max(0, Converged - error)));
        return new Experiment(
            $"time-{size}",
            $"{size} variables, until an error of 1e-5. The paper states no population, limit, risks or number of runs: here they are 50, "
            + "the evaluations of 10,000 iterations of EMA, the EMGA paper's Table 3, and 50. Its seconds include runs that gave up.",
            PaperRuns,
            [evaluations, seconds, errors],
            [
                Claim.Reached("EMA and the hybrids reach the published errors.", errors, cell => IsMarket(cell.Column)),
                Claim.MostlyLeast("A hybrid is the fastest on most functions, by evaluations.", evaluations, Algorithms[3..]),
                Claim.MostlyLeast("EMA or a hybrid mostly beats SCE and QB, by evaluations.", evaluations, [.. Algorithms.Where(IsMarket)]),
            ])
        { IsLong = size != 10 };

        Cell[] With(double[][] published, Func<double, double> slack) =>
            [.. cells.Select(c => c.Cell with { Published = published[c.Row][c.Column], Slack = slack(published[c.Row][c.Column]) })];
    }

    private static bool IsMarket(string algorithm) => algorithm.StartsWith("ema", StringComparison.Ordinal);
}
