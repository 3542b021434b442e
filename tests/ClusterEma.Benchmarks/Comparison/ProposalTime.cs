using System.Diagnostics;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Runs;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>How long <c>surrogate</c> takes to choose one point, when it has 300 and is asked for one at a time.</summary>
internal static class ProposalTime
{
    private const int Known = 300;
    private const int Timed = 50;

    public static Task PrintAsync()
    {
        Markdown.Header(
            $"`surrogate` after {Known} points: milliseconds for each of the next {Timed}", "Problem", "Variables", "Mean", "Most");
        (string Name, int? Dimension)[] cases =
            [("bbob-f8", 10), ("bbob-f15", 10), ("dispatch-15", null), ("bbob-f8", 30), ("bbob-f8", 100)];
        foreach (var (name, dimension) in cases)
        {
            var problem = ProblemCatalogue.Find(name).Create(dimension, shift: null);
            var times = Measure(problem);
            Markdown.Row(name, problem.Space.ValueCount, times.Average(), times.Max());
        }

        return Task.CompletedTask;
    }

    private static List<double> Measure(Problem problem)
    {
        var one = new Dictionary<string, double> { ["population"] = 1 };
        var plan = Planner.Plan(problem, new RunOptions { Algorithm = "surrogate", Seed = 1, Evaluations = 1000, Parameters = one });
        var (island, times) = (plan.CreateIsland(problem, 0), new List<double>());
        using var evaluator = problem.CreateBoxEvaluator();
        foreach (var allowance in new[] { Known, Timed })
        {
            times.Clear();
            for (island.BeginEpoch(new(allowance), []); !island.IsEpochOver;)
            {
                var start = Stopwatch.GetTimestamp();
                island.Advance((in points, in outputs) =>
                {
                    times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                    evaluator.Evaluate(points, outputs);
                    return points.Count;
                });
            }
        }

        return times;
    }
}
