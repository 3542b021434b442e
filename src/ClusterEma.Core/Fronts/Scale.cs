namespace ClusterEma.Fronts;

/// <summary>
/// The extent of a front: each objective's least cost, and its range from there. A point that gains almost nothing for a large loss
/// does not count towards the ranges.
/// </summary>
internal sealed record Scale(double[] Ideal, double[] Range)
{
    /// <summary>In ranges from the ideal: the corner from which hypervolumes are measured, so that the ends count too.</summary>
    public const double Reference = 1.1;

    /// <summary>That of at least one point.</summary>
    public static Scale Of(IReadOnlyList<double[]> costs)
    {
        var spacing = new Spacing(costs.Count, costs[0].Length);
        foreach (var (slot, point) in costs.Index())
        {
            spacing.Put(slot, point);
        }

        spacing.Settle();
        return new(spacing.Ideal, spacing.Range);
    }

    public double[] Apply(double[] costs) => [.. costs.Select((cost, j) => (Math.Clamp(cost, -1e300, 1e300) - Ideal[j]) / Range[j])];

    /// <summary>The share of the box from the ideal to the reference that these points dominate.</summary>
    public double HypervolumeOf(IEnumerable<double[]> costs) =>
        Hypervolume.Measure([.. costs.Select(point => Array.ConvertAll(Apply(point), x => Math.Min(1, (Reference - x) / Reference)))]);
}
