using MathNet.Numerics;

namespace ClusterEma.Studies.Statistics;

/// <summary>Comparing many algorithms at once. A table has one row per problem and one column per algorithm.</summary>
internal static class Comparisons
{
    /// <summary>Friedman's test on rows of ranks, corrected for ties.</summary>
    public static (double Statistic, double P) Friedman(IReadOnlyList<double[]> ranks)
    {
        var columns = ranks[0].Length;
        var middle = (columns + 1) / 2.0;
        var between = Enumerable.Range(0, columns).Sum(column => Math.Pow(ranks.Sum(row => row[column] - middle), 2));
        if (between == 0)
        {
            return (0, 1);
        }

        var statistic = (columns - 1) * between / ranks.Sum(row => row.Sum(rank => Math.Pow(rank - middle, 2)));
        return (statistic, SpecialFunctions.GammaUpperRegularized((columns - 1) / 2.0, statistic / 2));
    }

    /// <summary>
    /// The exact chance that rows with these ties all put the columns in one order. No true p of Friedman's test is smaller, though for
    /// few rows its χ² approximation is.
    /// </summary>
    public static double ChanceOfAgreement(IReadOnlyList<double[]> ranks)
    {
        var sorted = ranks.Select(row => row.Order().ToArray()).ToList();
        var totals = sorted[0].Select((_, column) => sorted.Sum(row => row[column])).ToArray();
        return Math.Min(1, Math.Exp(LogOrders(totals) - sorted.Sum(LogOrders)));

        static double LogOrders(double[] row) =>
            SpecialFunctions.FactorialLn(row.Length) - row.CountBy(rank => rank).Sum(tie => SpecialFunctions.FactorialLn(tie.Value));
    }

    /// <summary>Holm's step-down correction of a family of p-values.</summary>
    public static double[] Holm(IReadOnlyList<double> values)
    {
        var (adjusted, floor) = (new double[values.Count], 0.0);
        foreach (var (step, (index, p)) in values.Index().OrderBy(entry => entry.Item).Index())
        {
            adjusted[index] = floor = Math.Clamp((values.Count - step) * p, floor, 1);
        }

        return adjusted;
    }

    /// <summary>
    /// Contrast estimation based on medians (Doksum 1967; García et al. 2010): a level per column, whose differences estimate
    /// those between the columns. NaN without rows.
    /// </summary>
    public static double[] ContrastLevels(IReadOnlyList<double[]> rows, int columns) =>
    [
        .. Enumerable.Range(0, columns)
            .Select(u => Enumerable.Range(0, columns).Average(v => Sample.Median(rows.Select(row => row[u] - row[v])))),
    ];
}
