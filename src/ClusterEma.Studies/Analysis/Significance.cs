using ClusterEma.Input;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Studies.Analysis;

/// <summary>Gives a study's tests their verdicts, and tells a test that found nothing from one that could find nothing.</summary>
internal sealed class Significance(IReadOnlyList<string> algorithms, int runs, int problems, double alpha)
{
    private readonly int _pairCount = algorithms.Count * (algorithms.Count - 1) / 2;
    private readonly double _leastRankSumP = Wilcoxon.LeastRankSumP(runs);

    public IEnumerable<(int First, int Second)> Pairs =>
        from first in Enumerable.Range(0, algorithms.Count)
        from second in Enumerable.Range(first + 1, algorithms.Count - first - 1)
        select (first, second);

    /// <summary>The rank-sum tests of one problem, from each algorithm's runs.</summary>
    public PairTest[] RankSums<T>(T[][] samples)
        where T : IComparable<T> => Judge(
            (a, b) => (
                Wilcoxon.RankSum(samples[a], samples[b]), samples[a].Concat(samples[b]).All(run => run.CompareTo(samples[a][0]) == 0)),
            Suffices(_leastRankSumP) ? null : Verdict.TooFewRuns);

    /// <summary>The signed-rank tests, from two algorithms' difference on each problem.</summary>
    public PairTest[] SignedRanks(Func<int, int, List<double>> differences) => Judge(
        (a, b) => (Wilcoxon.SignedRank(differences(a, b)), differences(a, b).TrueForAll(difference => difference == 0)),
        Suffices(Wilcoxon.LeastSignedRankP(problems)) ? null : Verdict.TooFewProblems);

    public FriedmanTest Friedman(IReadOnlyList<double[]> ranks)
    {
        var (statistic, approximate) = Comparisons.Friedman(ranks);
        var (p, least) = (Math.Max(approximate, Comparisons.ChanceOfAgreement(ranks)), LeastFriedmanP(ranks));
        double[] untied = [.. Enumerable.Range(1, algorithms.Count).Select(rank => (double)rank)];
        var shortage = LeastFriedmanP([.. ranks.Select(_ => untied)]) < alpha ? null : Verdict.TooFewProblems;
        var areEqual = ranks.All(row => row.Distinct().Count() == 1);
        return new(statistic, algorithms.Count - 1, p, least, p < alpha ? Verdict.RanksDiffer : WhyNot(least, shortage, areEqual));
    }

    public IEnumerable<string> Notes(IReadOnlyList<PairTest> rankSums, IReadOnlyList<PairTest> signedRanks)
    {
        var level = $"at the level {Quantities.Text(alpha)}{(_pairCount > 1 ? $" after Holm's correction for {_pairCount} pairs" : "")}";
        if (rankSums.Any(test => test.Verdict == Verdict.TooFewRuns))
        {
            yield return $"Too few runs: a rank-sum test needs at least {Needed(runs, Wilcoxon.LeastRankSumP)} to be significant {level}, "
                + $"and this study has {runs}. Its ties do not show that algorithms are alike.";
        }

        if (signedRanks.Any(test => test.Verdict == Verdict.TooFewProblems))
        {
            yield return $"Too few problems: the signed-rank test needs at least {Needed(problems, Wilcoxon.LeastSignedRankP)} "
                + $"to be significant {level}, and this study has {problems}.";
        }

        if (rankSums.Count(test => test.Verdict == Verdict.TooManyTies) is > 0 and var tied)
        {
            yield return $"In {tied} of {rankSums.Count} rank-sum tests so many runs have the same result that the others could not be "
                + $"significant {level}. They count as ties; more runs may tell.";
        }

        if (signedRanks.Count(test => test.Verdict == Verdict.TooManyTies) is > 0 and var alike)
        {
            yield return $"In {alike} of {signedRanks.Count} signed-rank tests so many problems have equal medians that the others "
                + $"could not be significant {level}. More problems may tell.";
        }
    }

    private static double LeastFriedmanP(IReadOnlyList<double[]> ranks) =>
        Math.Max(Comparisons.Friedman([.. ranks.Select(row => row.Order().ToArray())]).P, Comparisons.ChanceOfAgreement(ranks));

    // Holm's correction multiplies the smallest p by the number of pairs.
    private bool Suffices(double leastP) => _pairCount * leastP < alpha;

    private int Needed(int present, Func<int, double> leastP) =>
        Enumerable.InfiniteSequence(present + 1, 1).First(size => Suffices(leastP(size)));

    private Verdict WhyNot(double leastP, Verdict? shortage, bool areEqual) =>
        leastP < alpha ? Verdict.NotSignificant : shortage ?? (areEqual ? Verdict.Equal : Verdict.TooManyTies);

    private PairTest[] Judge(Func<int, int, (RankTest Test, bool AreEqual)> compare, Verdict? shortage)
    {
        var results = Pairs.Select(pair => compare(pair.First, pair.Second)).ToList();
        var adjusted = Comparisons.Holm(results.ConvertAll(result => result.Test.P));

        // No adjusted p rises when a p falls, so the least of each comes from the least of all.
        var least = Comparisons.Holm(results.ConvertAll(result => result.Test.LeastP));
        return [.. Pairs.Select((pair, i) =>
        {
            var (test, areEqual) = results[i];
            var verdict = adjusted[i] >= alpha ? WhyNot(least[i], shortage, areEqual) : test.Lead > 0 ? Verdict.Better : Verdict.Worse;
            return new PairTest(
                algorithms[pair.First], algorithms[pair.Second], test.Statistic, test.P, adjusted[i], test.Effect, least[i], verdict);
        })];
    }
}
