namespace ClusterEma.Studies.Statistics;

/// <summary>Figures of one sample, which may hold infinities and numbers whose squares or sums would overflow.</summary>
internal static class Sample
{
    public static double Median(IEnumerable<double> values) => Quantile([.. values.Order()], 0.5);

    /// <summary>Interpolates between neighbours, as NumPy and R do by default. NaN for no values.</summary>
    public static double Quantile(double[] sorted, double share)
    {
        if (sorted.Length == 0)
        {
            return double.NaN;
        }

        var place = share * (sorted.Length - 1);
        var (below, above, weight) = (sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
        return below == above ? below : Math.Clamp(((1 - weight) * below) + (weight * above), below, above);
    }

    public static double Mean(double[] values) =>
        values.All(value => value == values[0]) ? values[0]
        : values.Average() is var mean && double.IsFinite(mean) ? mean
        : values.Sum(value => value / values.Length);

    /// <summary>With n − 1 degrees of freedom. NaN for one value, or with an infinity.</summary>
    public static double Deviation(double[] values)
    {
        var mean = Mean(values);
        var scale = values.Max(value => Math.Abs(value - mean));
        return values.Length < 2 ? double.NaN
            : scale == 0 ? 0
            : scale * Math.Sqrt(values.Sum(value => Math.Pow((value - mean) / scale, 2)) / (values.Length - 1));
    }

    /// <summary>Places from 1, smallest first. Equal values share the mean of their places.</summary>
    public static double[] Ranks<T>(IReadOnlyList<T> values)
        where T : IComparable<T>
    {
        int[] order = [.. Enumerable.Range(0, values.Count).OrderBy(index => values[index])];
        var ranks = new double[order.Length];
        for (int first = 0, end = 0; first < order.Length; first = end)
        {
            while (end < order.Length && values[order[end]].CompareTo(values[order[first]]) == 0)
            {
                end++;
            }

            foreach (var index in order.AsSpan(first..end))
            {
                ranks[index] = (first + 1 + end) / 2.0;
            }
        }

        return ranks;
    }
}
