using MathNet.Numerics;

namespace ClusterEma.Studies.Statistics;

/// <summary>
/// A two-sided test. <paramref name="Lead"/> is positive where the first side tends to be smaller, and <paramref name="Effect"/> is
/// the chance that it is, with ties counted half. <paramref name="LeastP"/> is the p of the most one-sided split of the same ranks.
/// </summary>
internal readonly record struct RankTest(double Statistic, double P, double Effect, double Lead, double LeastP);

/// <summary>Wilcoxon's tests. Small samples get the exact distribution of their own ranks, so ties stay exact too.</summary>
internal static class Wilcoxon
{
    public const int MostExactRankSum = 40;
    public const int MostExactSignedRank = 50;

    /// <summary>The statistic is the first sample's U of Mann and Whitney, and the effect Vargha and Delaney's A.</summary>
    public static RankTest RankSum<T>(IReadOnlyList<T> first, IReadOnlyList<T> second)
        where T : IComparable<T>
    {
        var ranks = Sample.Ranks<T>([.. first, .. second]);
        var (sum, pairs, count) = (ranks.Take(first.Count).Sum(), (double)first.Count * second.Count, ranks.Length);
        var variance = pairs * ranks.Sum(rank => Math.Pow(rank - ((count + 1) / 2.0), 2)) / (count * (count - 1.0));
        var ways = count <= MostExactRankSum ? SumsOfChosen(ranks, first.Count) : null;
        Array.Sort(ranks);
        var least = Math.Min(P(ranks.Take(first.Count).Sum()), P(ranks.TakeLast(first.Count).Sum()));
        return new RankTest(U(sum), P(sum), 1 - (U(sum) / pairs), (pairs / 2) - U(sum), least);

        double U(double total) => total - (first.Count * (first.Count + 1.0) / 2);

        double P(double total) => ways is null ? NormalTails(Math.Abs(U(total) - (pairs / 2)) - 0.5, variance) : Tails(ways, total);
    }

    /// <summary>Tests first minus second. Zeros are dropped, and the statistic is the smaller of the two sums of ranks.</summary>
    public static RankTest SignedRank(IReadOnlyList<double> differences)
    {
        double[] kept = [.. differences.Where(difference => difference != 0)];
        var ranks = Sample.Ranks(Array.ConvertAll(kept, Math.Abs));
        var above = ranks.Where((_, i) => kept[i] > 0).Sum();
        var below = ranks.Sum() - above;
        var ways = kept.Length <= MostExactSignedRank ? SumsOfAny(ranks) : null;
        var effect = differences.Average(difference => (1 - Math.Sign(difference)) / 2.0);
        return new RankTest(Math.Min(above, below), P(above), effect, below - above, P(0));

        double P(double sum) =>
            ways is null ? NormalTails(Math.Abs(sum - (ranks.Sum() / 2)), ranks.Sum(rank => rank * rank) / 4) : Tails(ways, sum);
    }

    /// <summary>The least p of two samples of this size without ties.</summary>
    public static double LeastRankSumP(int size) => RankSum<int>([.. Enumerable.Range(0, size)], [.. Enumerable.Range(size, size)]).P;

    /// <summary>The least p of this many differences without ties.</summary>
    public static double LeastSignedRankP(int size) => SignedRank([.. Enumerable.Range(1, size).Select(rank => (double)rank)]).P;

    // Both count the subsets of the ranks by twice their sum, which is whole.
    private static double[] SumsOfChosen(double[] ranks, int chosen)
    {
        double[][] ways = [.. Enumerable.Range(0, chosen + 1).Select(size => new double[(2 * size * ranks.Length) + 1])];
        ways[0][0] = 1;
        foreach (var rank in ranks)
        {
            for (var size = chosen; size > 0; size--)
            {
                AddShifted(ways[size - 1], ways[size], (int)(2 * rank));
            }
        }

        return ways[chosen];
    }

    private static double[] SumsOfAny(double[] ranks)
    {
        var ways = new double[(int)(2 * ranks.Sum()) + 1];
        ways[0] = 1;
        Array.ForEach(ranks, rank => AddShifted(ways, ways, (int)(2 * rank)));
        return ways;
    }

    private static void AddShifted(double[] from, double[] to, int shift)
    {
        for (var sum = Math.Min(from.Length, to.Length - shift) - 1; sum >= 0; sum--)
        {
            to[sum + shift] += from[sum];
        }
    }

    private static double Tails(double[] ways, double sum) =>
        Math.Min(1, 2 * Math.Min(ways.Take((int)(2 * sum) + 1).Sum(), ways.Skip((int)(2 * sum)).Sum()) / ways.Sum());

    private static double NormalTails(double distance, double variance) =>
        distance <= 0 ? 1 : SpecialFunctions.Erfc(distance / Math.Sqrt(2 * variance));
}
