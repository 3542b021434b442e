using ClusterEma.Fronts;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Problems.PointFiles;

/// <summary>
/// Keeps the best of any number of evaluations. Of a point that comes twice, the later evaluation counts. Of a trade-off it keeps those
/// of the front first.
/// </summary>
internal sealed class BestRows(Problem problem, int most, bool keepsDominated)
{
    private readonly Front? _front = problem.IsTradeOff ? new(problem.Signs, Math.Clamp(most, 2, RunOptionTable.MostOnFront)) : null;
    private Dictionary<double[], (double[] Outputs, Fitness Fitness)> _rows = new(PointComparer.Instance);
    private Fitness _threshold = Fitness.Failed;

    public static BestRows ToStartFrom(Problem problem) => new(
        problem,
        Math.Clamp(StartingPoints.MostNumbers / problem.Space.ValueCount, 1,
            problem.IsTradeOff ? RunOptionTable.MostOnFront : Opening.MostWelcomed),
        keepsDominated: false);

    public static BestRows ToKnow(Problem problem) => new(
        problem,
        Math.Clamp(StartingPoints.MostNumbers / (problem.Space.ValueCount + problem.Layout.FirstResidual), 1, StartingPoints.MostPoints),
        keepsDominated: true);

    public bool MayTake(Fitness fitness) => fitness.Beats(_threshold) || (_front is not null && fitness.IsFeasible);

    /// <summary>The outputs begin with the objectives. A log of another problem may have only one.</summary>
    public void Add(double[] values, double[] outputs, Fitness fitness)
    {
        if (fitness.IsFeasible && outputs.Length >= problem.Layout.Objectives)
        {
            _front?.Offer(values, outputs, null);
        }

        _rows[values] = (outputs, fitness);
        if (_rows.Count > 2 * most)
        {
            var best = _rows.OrderBy(row => row.Value.Fitness).Take(most).ToList();
            (_rows, _threshold) = (new(best, PointComparer.Instance), best[^1].Value.Fitness);
        }
    }

    /// <summary>Best first, each as its values followed by its outputs.</summary>
    public double[][] ToArray()
    {
        var front = (_front is null ? [] : Selection.Subset(_front.Costs(), Math.Max(2, most))).Select(place => _front![place]).ToList();
        var others = _rows.OrderBy(row => row.Value.Fitness).Where(_ => keepsDominated || front.Count == 0);
        return
        [
            .. front.Select(point => (Values: point.Point, point.Outputs))
            .Concat(others.Select(row => (Values: row.Key, row.Value.Outputs)))
                .DistinctBy(row => row.Values, PointComparer.Instance).Take(most).Select(row => (double[])[.. row.Values, .. row.Outputs]),
        ];
    }
}
