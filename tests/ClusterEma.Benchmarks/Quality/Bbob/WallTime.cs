using System.Collections.Concurrent;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Bbob;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Quality.Bbob;

/// <summary>
/// What more workers buy, on a simulated clock on which every evaluation takes one tick: the time that <c>--parallel N</c> on N workers
/// needs for the error that 8 workers end with, as a part of theirs. Errors and times are each function's medians over the instances.
/// </summary>
internal static class WallTime
{
    private const int Dimension = 10;
    private const int Usual = 8;

    // A run that misses the error counts with so many times the time that it had.
    private const int Penalty = 2;

    public static void Print(int budget, params int[] workerCounts)
    {
        Markdown.Header(
            $"BBOB, {Dimension} variables, {BbobBenchmark.Instances}: time to the error of {budget} evaluations on {Usual} workers",
            "Workers", "Time, all functions", "Not tuned on", "Functions that reach it");
        var goals = BbobEntry.All.Select(function => Goal(function, budget)).ToList();
        foreach (var workers in workerCounts)
        {
            var times = BbobEntry.All.Zip(goals, (function, goal) => Time(function, goal, workers, budget)).ToList();
            var heldOut = times.Where((_, f) => !BbobBenchmark.TunedOn.Contains(f + 1));
            Markdown.Row(workers, Mean(times), Mean(heldOut), times.Count(time => time.IsReached));
        }

        static double Mean(IEnumerable<(double Part, bool)> times) => Math.Exp(times.Average(time => Math.Log(time.Part)));
    }

    // Their time is counted as if none of them ever waited, and ends where they reach the optimum.
    private static (double Error, double Ticks) Goal(CatalogueEntry function, int budget)
    {
        var runs = Runs(function, Usual, budget, BbobBenchmark.Floor);
        var error = Math.Max(BbobBenchmark.Floor, Sample.Median(runs.Select(run => run.Error)));
        return (error, Sample.Median(runs.Select(run => (double)run.Evaluations)) / Usual);
    }

    // More workers get the budget that takes them the same time, and fewer the same budget.
    private static (double Part, bool IsReached) Time(CatalogueEntry function, (double Error, double Ticks) goal, int workers, int budget)
    {
        budget = Math.Max(budget, budget * workers / Usual);
        var runs = Runs(function, workers, budget, goal.Error);
        var ticks = Sample.Median(runs.Select(run => run.Error <= goal.Error ? run.Ticks : (double)Penalty * budget / workers));
        return (ticks / goal.Ticks, 2 * runs.Count(run => run.Error <= goal.Error) > runs.Length);
    }

    private static Outcome[] Runs(CatalogueEntry function, int workers, int budget, double enough) =>
    [
        .. Partitioner.Create(BbobBenchmark.InstanceNumbers, loadBalance: true).AsParallel()
            .Select(instance => Run(function, instance, workers, budget, enough)),
    ];

    // The loop is left from outside, so that the search learns of no target.
    private static Outcome Run(CatalogueEntry function, int instance, int workers, int budget, double enough)
    {
        var problem = function.Create(Dimension, instance);
        var program = new Problem(problem.Name, [.. problem.Variables], problem.CreateEvaluator) { RunsCode = true, IsCostly = true };
        var run = new AskTell(program, new RunOptions { Evaluations = budget, Parallel = workers, Seed = instance });
        using var evaluator = problem.CreateEvaluator();
        var (error, evaluations, ticks, outputs) = (double.PositiveInfinity, 0L, 0L, new Outputs(1, problem.Layout));
        while (!run.IsDone && error > enough)
        {
            double[] values = [.. run.Ask().Select(point => ValueAt([.. point]))];
            run.Tell(values);
            error = values.Select(value => value - function.BestKnown!.Value).Append(error).Min();
            (evaluations, ticks) = (evaluations + values.Length, ticks + ((values.Length + workers - 1) / workers));
        }

        return new(error, evaluations, ticks);

        double ValueAt(double[] point)
        {
            evaluator.Evaluate(Points.Single(point), outputs);
            return outputs.Value(0);
        }
    }

    private sealed record Outcome(double Error, long Evaluations, long Ticks);
}
