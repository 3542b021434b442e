namespace ClusterEma.Fronts;

/// <summary>
/// The extent of a front: each objective's least cost, and its range from there. A point that gains almost nothing for a large loss
/// does not count towards the ranges.
/// </summary>
internal sealed record Scale(double[] Ideal, double[] Range)
{
    /// <summary>In ranges from the ideal: the corner from which hypervolumes are measured, so that the ends count too.</summary>
    public const double Reference = 1.1;

    /// <summary>That of at least one point. Past two objectives, a few points far from the rest count only with the tails.</summary>
    public static Scale Of(IReadOnlyList<double[]> costs, bool withTails = false)
    {
        var spacing = new Spacing(costs.Count, costs[0].Length);
        foreach (var (slot, point) in costs.Index())
        {
            spacing.Put(slot, point);
        }

        spacing.Settle(dropsStrays: !withTails);
        return new(spacing.Ideal, spacing.Range);
    }

    public double[] Apply(double[] costs) => [.. costs.Select((cost, j) => (Math.Clamp(cost, -1e300, 1e300) - Ideal[j]) / Range[j])];

    /// <summary>The share of the box from the ideal to the reference that these points dominate.</summary>
    public double HypervolumeOf(IEnumerable<double[]> costs) => Hypervolume.Measure([.. costs.Select(Margins)]);

    /// <summary>How far a point is below the reference in each objective, in parts of the box.</summary>
    public double[] Margins(double[] costs) => Array.ConvertAll(Apply(costs), x => Math.Min(1, (Reference - x) / Reference));
}
