using ClusterEma.Benchmarks.Peers;
using ClusterEma.Benchmarks.Quality;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Comparison;

/// <summary>
/// How soon <c>auto</c> and pagmo reach one error on generated instances of CEC 2017's F1 to F10, on one thread. The error is the best
/// median that any of pagmo's solvers ends with after 10,000·D evaluations, and at least 1e-8. Both sides call the same objective.
/// </summary>
internal static class TimeToError
{
    private const int Runs = 3;
    private const double Floor = 1e-8;

    private static readonly string[] Solvers = ["de", "sade", "de1220", "pso", "cmaes"];

    public static async Task PrintAsync()
    {
        await using var runs = new StoredRuns(threads: 1);
        await runs.RunAsync(new ProblemSource("cec2017-f5", Dimension: 10, Shift: 1), new RunOptions { Evaluations = 2_000_000, Seed = 1 });
        Markdown.Header("Milliseconds to an error", "Problem", "Error", "Soonest pagmo solver", "Its time", "`auto`", "Ratio");
        var ratios = new List<double>();
        foreach (var (dimension, number) in new[] { 10, 30 }.SelectMany(d => Contest.CecNumbers.Take(9).Select(number => (d, number))))
        {
            var source = new ProblemSource($"cec2017-f{number}", Dimension: dimension, Shift: Contest.FirstSeed);
            var contest = Contest.Of(source.Name, dimension, source.Shift);
            var traces = Solvers.ToDictionary(solver => solver, solver => Traces(contest, solver));
            var target = Math.Max(contest.BestKnown + Floor, traces.Values.Min(own => Sample.Median(own.Select(trace => trace[^1].Cost))));
            var (soonest, theirs) = traces
                .Select(own => (own.Key, Seconds: Sample.Median(own.Value.Select(trace => SecondsTo(target, trace)))))
                .MinBy(solver => solver.Seconds);
            var times = new List<double>();
            for (var seed = Contest.FirstSeed; seed < Contest.FirstSeed + Runs; seed++)
            {
                var options = new RunOptions { Evaluations = 10_000 * dimension, Target = target, Seed = seed };
                var (result, seconds) = await runs.RunAsync(source, options);
                times.Add(result.Stop == StopReason.Target ? seconds : double.PositiveInfinity);
            }

            var ours = Sample.Median(times);
            ratios.Add(theirs / ours);
            Markdown.Row($"F{number}, D = {dimension}", target - contest.BestKnown, soonest, 1e3 * theirs, 1e3 * ours, ratios[^1]);
        }

        var reached = ratios.Where(ratio => ratio > 0).ToList();
        var mean = Math.Exp(reached.Average(Math.Log));
        Markdown.Row($"Geometric mean of the {reached.Count} of {ratios.Count} that `auto` reached", "", "", "", "", mean);
    }

    private static double SecondsTo(double target, List<(double Cost, double Seconds)> trace) =>
        trace.Where(step => step.Cost <= target).Select(step => step.Seconds).FirstOrDefault(double.PositiveInfinity);

    private static List<(double Cost, double Seconds)>[] Traces(Contest contest, string solver) =>
    [
        .. Enumerable.Range(Contest.FirstSeed, Runs).Select(seed =>
        {
            using var tally = new Tally(contest.Problem, 10_000 * contest.Dimension, contest.BestKnown + Floor);
            Pagmo.Solve(solver, 50, tally, seed);
            return tally.Improvements;
        }),
    ];
}
