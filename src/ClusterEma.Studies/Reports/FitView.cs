using ClusterEma.Problems.Files;

namespace ClusterEma.Studies.Reports;

/// <summary>What a report shows of a fit, in bounded space however many observations it has.</summary>
internal static class FitView
{
    private const int MostDrawn = 3000;
    private const int MostCorrelated = 20;

    /// <summary>Null where there is neither a summary nor a curve.</summary>
    public static object? Of(Solution best, FitCurve? curve) => best.Fit is null && curve is null ? null : new
    {
        best.Fit?.Reason,
        best.Fit?.ResidualDeviation,
        best.Fit?.DegreesOfFreedom,
        Names = best.Fit?.KnownErrors.Keys.Take(MostCorrelated).Select(name => PointView.Clipped(name)),
        Correlations = best.Fit?.Correlations.Take(MostCorrelated).Select(row => row.Take(MostCorrelated)),
        Curve = curve is null ? null : new
        {
            XName = PointView.Clipped(curve.XName),
            YName = PointView.Clipped(curve.YName),
            Count = curve.X.Length,
            IsWeighted = Array.Exists(curve.Sigma, sigma => sigma != 1),
            Points = Enumerable.Range(0, curve.X.Length).OrderBy(i => curve.X[i])
                .Where((_, rank) => rank % ((curve.X.Length + MostDrawn - 1) / MostDrawn) == 0)
                .Select(i => new[] { curve.X[i], curve.Observed[i], curve.Model[i], curve.Sigma[i] }),
        },
    };
}
