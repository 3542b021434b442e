using ClusterEma.Studies.Design;
using ClusterEma.Studies.Journals;

namespace ClusterEma.Studies.Analysis;

/// <summary>
/// Counts the error targets that runs have reached, case by case, for the empirical distribution of Hansen et al., "COCO: Performance
/// Assessment" (2016). A run that has ended keeps the targets that it had reached; restarts are not simulated.
/// </summary>
internal sealed class TargetTally(StudyDefinition study)
{
    private readonly List<CaseCounts> _cases = [];

    /// <summary>From 100 down to 1e-8, five to each power of ten.</summary>
    public static IReadOnlyList<double> Errors { get; } = [.. Enumerable.Range(0, 51).Select(step => Math.Pow(10, (10 - step) / 5.0))];

    /// <summary>Takes the runs of each algorithm on a case. One without a best known value is left out.</summary>
    public void Add(StudyCase problem, RunRecord[][] runs, long[] grid)
    {
        if (problem.BestKnown is { } best)
        {
            double[] costs = [.. Errors.Select(error => problem.Problem.Signed(best) + Math.Max(error, problem.Resolution))];
            long[] Counts(RunRecord[] cell) => Array.ConvertAll(grid, point => cell.Sum(run => Reached(costs, run.CostAt(point))));
            _cases.Add(new CaseCounts(problem.Dimension, grid, Array.ConvertAll(runs, Counts)));
        }
    }

    /// <summary>Over all cases, and then over those of each size that the study names, unless they are all of them.</summary>
    public IReadOnlyList<TargetShares> Shares()
    {
        var sizes = _cases.GroupBy(each => each.Dimension)
            .Where(size => study.Dimensions.Contains(size.Key) && size.Count() < _cases.Count).OrderBy(size => size.Key);
        return _cases.Count == 0 ? [] : [Shares(null, _cases), .. sizes.Select(size => Shares(size.Key, [.. size]))];
    }

    private static long Reached(double[] descending, double cost)
    {
        var count = 0;
        while (count < descending.Length && cost <= descending[count])
        {
            count++;
        }

        return count;
    }

    private TargetShares Shares(int? dimension, List<CaseCounts> cases)
    {
        long[] grid = [.. RunRecord.Grid(cases.Max(each => each.Grid[^1]))];
        var total = (double)cases.Count * study.Runs * Errors.Count;

        // Grids differ only in where they end, so an index means the same evaluations in each that goes on past it.
        double[] Curve(int algorithm) =>
            [.. grid.Select((_, i) => cases.Sum(each => each.Counts[algorithm][Math.Min(i, each.Grid.Length - 1)]) / total)];
        return new TargetShares(dimension, cases.Count, grid, [.. study.Algorithms.Select((name, i) => new TargetCurve(name, Curve(i)))]);
    }

    private sealed record CaseCounts(int Dimension, long[] Grid, long[][] Counts);
}
