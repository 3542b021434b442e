using ClusterEma.Model;
using ClusterEma.Runs;

namespace ClusterEma.Explaining;

/// <summary>Finds the <see cref="Explanation.Alternatives"/> to an answer.</summary>
internal sealed class Alternatives(Problem problem, Solution best, Slice[] slices)
{
    private const int Most = 3;

    // As a part of a variable's range.
    private const double Apart = 0.1;

    // A best value of 0 has no percentage, so the objective's own changes set a floor.
    private readonly double _allowance =
        Math.Max(0.02 * Math.Abs(best.Value), 1e-6 * slices.Select(slice => slice.Effect).DefaultIfEmpty().Max());
    private readonly List<double[]> _taken = [problem.Space.Encode(best.ToArray())];

    public Solution[] Among(IEnumerable<(double[] Values, double[] Row, OutputValues? Named)> record) =>
    [
        .. record.OrderBy(one => problem.Judge(one.Row)).Where(one => Take(one.Values, problem.Judge(one.Row))).Take(Most)
            .Select(one => Solution.Of(problem, one.Values, one.Row, named: one.Named)),
    ];

    /// <summary>Searches again and again, with the objective made worse near the points that are taken.</summary>
    public Solution[] Search(long evaluations)
    {
        var (found, repelled) = (new List<Solution>(), problem.Through(inner => new Repelled(this, inner)));
        var off = new Dictionary<string, double> { ["least-squares"] = 0, ["surrogate"] = problem.IsCostly ? 1 : 0 };
        while (found.Count < Most && evaluations > 0 && _allowance > 0)
        {
            var plan = Planner.Plan(
                repelled, new() { Evaluations = evaluations, Islands = 1, Seed = found.Count, Parameters = off, IsRestored = true });
            var point = BestOf(repelled, plan) is { } values ? Solution.At(problem, values, out _) : null;
            if (point is null || !Take(point.ToArray(), new(problem.Signed(point.Value), point.Violation)))
            {
                break;
            }

            found.Add(point);
        }

        return [.. found.OrderBy(point => problem.Signed(point.Value))];
    }

    private static double[]? BestOf(Problem problem, RunPlan plan)
    {
        var (tracker, island) = (new RunTracker(problem, plan), plan.CreateIsland(problem, 0));
        using var evaluator = problem.CreateBoxEvaluator();
        while (tracker.Stop is null)
        {
            for (island.BeginEpoch(tracker.Orders()[0], []); !island.IsEpochOver;)
            {
                island.Advance((in points, in outputs) =>
                {
                    evaluator.Evaluate(points, outputs);
                    return points.Count;
                });
            }

            tracker.Close([island.Report()]);
        }

        return tracker.Tally.Best is { } best ? problem.Space.Decode(best.Point) : null;
    }

    private bool Take(double[] values, Fitness fitness)
    {
        var isTaken = fitness.IsFeasible && fitness.Cost <= problem.Signed(best.Value) + _allowance && Distance(values) >= 0.99 * Apart;
        _taken.AddRange(isTaken ? [problem.Space.Encode(values)] : []);
        return isTaken;
    }

    // To the nearest point that is taken, in the variable in which they differ most. Any two choices are a whole range apart.
    private double Distance(double[] values)
    {
        var (box, point) = (problem.Space.Box, problem.Space.Encode(values));
        return _taken.Min(other => Enumerable.Range(0, box.Dimension).Max(i =>
            point[i] != other[i] && box.Choices.Contains(i) ? 1 : Math.Abs(point[i] - other[i]) / (box.Width(i) - box.Step(i))));
    }

    private double Penalty(double[] values) => problem.Signed(100 * _allowance * Math.Max(0, 1 - (Distance(values) / Apart)));

    private sealed class Repelled(Alternatives taken, Evaluator inner) : Evaluator
    {
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            inner.Evaluate(points, outputs);
            for (var i = 0; i < points.Count; i++)
            {
                outputs.Value(i) += taken.Penalty([.. points[i]]);
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
