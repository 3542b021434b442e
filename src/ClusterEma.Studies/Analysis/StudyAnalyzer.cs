using ClusterEma.Model;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Journals;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Studies.Analysis;

/// <summary>Turns the records of a finished study into its summary. It holds the curves of one case at a time.</summary>
internal static class StudyAnalyzer
{
    private const string HypervolumeNote =
        "With several objectives a run's value is its front's hypervolume, from 0 to 1. It is measured in the box of the best front that "
        + "all runs on that problem make together, so it can be compared within this study only.";

    public static StudySummary Summarize(StudyPlan plan, Func<StudyCell, long, RunRecord> read)
    {
        var study = plan.Definition;
        var (cases, medians) = (new List<CaseSummary>(), new List<Fitness[]>());
        var significance = new Significance(study.Algorithms, study.Runs, plan.Rows.Count, study.Alpha);
        var targets = new TargetTally(study);
        foreach (var row in plan.Rows)
        {
            var runs = RunRecord.Scored(Array.ConvertAll(row, cell => plan.Seeds.Select(seed => read(cell, seed)).ToArray()));
            Fitness[][] places = [.. runs.Select(cell => cell.Select(run => run.Fitness).Order().ToArray())];
            medians.Add(Array.ConvertAll(places, Median));
            var (ranks, problem) = (Sample.Ranks(medians[^1]), row[0].Case);
            long[] grid = [.. RunRecord.Grid(runs.Max(cell => cell.Max(run => run.Evaluations)))];
            targets.Add(problem, runs, grid);
            cases.Add(new CaseSummary(
                problem.Source.Name, problem.Dimension, problem.Source.Shift is not null, problem.Sense, problem.BestKnown,
                problem.Target, grid, [.. row.Select((cell, i) => Summarize(cell, runs[i], ranks[i], grid))],
                significance.RankSums(places)));
        }

        var overall = Compare(study, significance, cases, medians);
        var notes = significance.Notes([.. cases.SelectMany(problem => problem.Tests)], [.. overall.Pairs.Select(pair => pair.SignedRank)]);
        notes = plan.Rows.Any(row => row[0].Case.Problem.IsTradeOff) ? [HypervolumeNote, .. notes] : notes;
        return new StudySummary(
            study.Name ?? "Study", StudyCommands.Study(study), study.Runs, study.Alpha, study.Algorithms, cases,
            overall, study.CentreBias ? CentreBias.Check(cases, study.Alpha) : null)
        {
            TargetsReached = targets.Shares(),
            Notes = study.CentreBias && !CentreBias.CanFind(study.Runs, study.Alpha) ? [.. notes, CentreBias.TooFewRuns] : [.. notes],
        };
    }

    private static CellSummary Summarize(StudyCell cell, RunRecord[] runs, double rank, long[] grid)
    {
        var (problem, hasTarget) = (cell.Case, cell.Case.Target is not null);
        var costs = Array.ConvertAll(runs, run => run.Fitness.IsFeasible ? run.Fitness.Cost : double.PositiveInfinity);
        var values = Array.ConvertAll(costs, problem.Signed);
        long[] successes = [.. runs.Select(run => run.ToTarget).OfType<long>().Order()];
        var statistics = new CellStatistics(
            runs.Count(run => run.Fitness.IsFeasible),
            runs.Count(run => run.Fitness.IsFailed),
            problem.Signed(costs.Min()),
            Sample.Median(values),
            Sample.Mean(values),
            Sample.Deviation(values),
            problem.Signed(costs.Max()),
            hasTarget ? (double)successes.Length / runs.Length : null,
            hasTarget ? runs.Sum(run => (double)(run.ToTarget ?? run.Evaluations)) / successes.Length : null,
            runs.Average(run => run.Seconds));
        var columns = Array.ConvertAll(grid, point => runs.Select(run => problem.Signed(run.CostAt(point))).Order().ToArray());
        var band = new Band(Curve(0.25), Curve(0.5), Curve(0.75));
        return new CellSummary(cell.Algorithm, values, statistics, rank, band, successes, cell.CommandFor(runs[0].Seed));

        double[] Curve(double share) => Array.ConvertAll(columns, column => Sample.Quantile(column, share));
    }

    private static Overall Compare(StudyDefinition study, Significance significance, List<CaseSummary> cases, List<Fitness[]> medians)
    {
        var count = study.Algorithms.Count;
        var ranks = medians.ConvertAll(Sample.Ranks);
        var tests = cases.SelectMany(problem => problem.Tests).ToLookup(test => (test.First, test.Second), test => test.Outcome);
        var levels = Comparisons.ContrastLevels(
            [.. medians.Where(row => row.All(median => median.Violation == 0)).Select(row => Array.ConvertAll(row, median => median.Cost))],
            count);
        PairSummary[] pairs =
        [
            .. significance.SignedRanks((a, b) => medians.ConvertAll(row => Difference(row[a], row[b]))).Zip(
                significance.Pairs,
                (test, pair) => new PairSummary(
                    test, Count(test.First, test.Second, Outcome.Win), Count(test.First, test.Second, Outcome.Tie),
                    Count(test.First, test.Second, Outcome.Loss), levels[pair.Second] - levels[pair.First])),
        ];
        var untestable = cases.SelectMany(problem => problem.Tests).Where(test => test.Verdict.IsUntestable)
            .SelectMany(test => new[] { test.First, test.Second }).CountBy(name => name).ToDictionary();
        var standings = study.Algorithms.Select((name, i) => new Standing(
            name, ranks.Average(row => row[i]), Total(name, Outcome.Win, Outcome.Loss), Total(name, Outcome.Tie, Outcome.Tie),
            Total(name, Outcome.Loss, Outcome.Win))
        {
            Untestable = untestable.GetValueOrDefault(name),
        });
        var friedman = count > 1 && cases.Count > 1 ? significance.Friedman(ranks) : null;
        return new Overall([.. standings.OrderBy(standing => standing.MeanRank)], friedman, pairs);

        int Count(string first, string second, Outcome outcome) => tests[(first, second)].Count(each => each == outcome);

        int Total(string name, Outcome asFirst, Outcome asSecond) =>
            study.Algorithms.Sum(other => Count(name, other, asFirst) + Count(other, name, asSecond));
    }

    private static Fitness Median(Fitness[] sorted)
    {
        Fitness[] middle = [sorted[(sorted.Length - 1) / 2], sorted[sorted.Length / 2]];
        return new(Sample.Median(middle.Select(place => place.Cost)), Sample.Median(middle.Select(place => place.Violation)));
    }

    // A difference in violation outweighs any in cost.
    private static double Difference(Fitness first, Fitness second) =>
        first == second ? 0
        : first.Violation == second.Violation ? first.Cost - second.Cost
        : first.CompareTo(second) * double.PositiveInfinity;
}
