using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Problems.PointFiles;

/// <summary>Keeps the best of any number of evaluations. Of a point that comes twice, the later evaluation counts.</summary>
internal sealed class BestRows(int most)
{
    private Dictionary<double[], (double[] Outputs, Fitness Fitness)> _rows = new(PointComparer.Instance);
    private Fitness _threshold = Fitness.Failed;

    public static BestRows ToStartFrom(Problem problem) =>
        new(Math.Clamp(StartingPoints.MostNumbers / problem.Space.ValueCount, 1, Opening.MostWelcomed));

    public static BestRows ToKnow(Problem problem) =>
        new(Math.Clamp(StartingPoints.MostNumbers / (problem.Space.ValueCount + problem.Layout.Width), 1, StartingPoints.MostPoints));

    public bool MayTake(Fitness fitness) => fitness.Beats(_threshold);

    public void Add(double[] values, double[] outputs, Fitness fitness)
    {
        _rows[values] = (outputs, fitness);
        if (_rows.Count > 2 * most)
        {
            var best = _rows.OrderBy(row => row.Value.Fitness).Take(most).ToList();
            (_rows, _threshold) = (new(best, PointComparer.Instance), best[^1].Value.Fitness);
        }
    }

    /// <summary>Best first, each as its values followed by its outputs.</summary>
    public double[][] ToArray() =>
        [.. _rows.OrderBy(row => row.Value.Fitness).Take(most).Select(row => (double[])[.. row.Key, .. row.Value.Outputs])];
}
