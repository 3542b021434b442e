using ClusterEma.Algorithms;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Tests;

/// <summary>What a problem's evaluator gives. A row is the value, then the constraints.</summary>
internal static class Evaluations
{
    public static double[] Row(Problem problem, params double[] point) => Row(problem, Points.Single(point));

    public static double[] Row(Problem problem, Points point)
    {
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Outputs(1, problem.Layout);
        evaluator.Evaluate(point, outputs);
        return outputs.Row(0)[..problem.Layout.FirstSize].ToArray();
    }

    /// <summary>The rows of seeded points all over the box, one after another.</summary>
    public static double[] Scattered(Problem problem, int count)
    {
        var (points, outputs) = (new Population(problem.Space.Box, count), new Outputs(count, problem.Layout));
        using var evaluator = problem.CreateBoxEvaluator();
        points.Scatter(new Generator(1));
        evaluator.Evaluate(points.Ranks(0, count), outputs);
        return outputs.Rows(0, count).ToArray();
    }
}
