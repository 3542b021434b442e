using ClusterEma.Algorithms;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Tests.Catalogue;

/// <summary>Values of problems whose variables are all continuous.</summary>
internal static class SuitePoints
{
    public static double Value(Problem problem, double[] x)
    {
        using var evaluator = problem.CreateEvaluator();
        var outputs = new Outputs(1, 0);
        evaluator.Evaluate(Points.Single(x), outputs);
        return outputs.Value(0);
    }

    public static double[] Scattered(Problem problem, int count)
    {
        var (points, outputs) = (new Population(problem.Space.Box, count), new Outputs(count, 0));
        using var evaluator = problem.CreateBoxEvaluator();
        points.Scatter(new Generator(1));
        evaluator.Evaluate(points.Ranks(0, count), outputs);
        return [.. Enumerable.Range(0, count).Select(i => outputs.Value(i))];
    }
}
