using ClusterEma.Kernels;
using ClusterEma.Studies.Statistics;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>The default on small problems whose outputs are rounded, fail or are noisy, each as a costly problem.</summary>
internal static class ImperfectObjectives
{
    private const int Runs = 10;

    public static void Print()
    {
        (string Name, Problem Problem, int Budget, Func<IReadOnlyList<double>, double> Error, double Goal)[] cases =
        [
            ("A bowl", Of(Bowl, 6, -10, 10), 200, Bowl, 1e-10),
            ("Rosenbrock, rounded to five decimals", Of(x => Math.Round(10 + Valley(x), 5), 6, -2, 2), 1500, Valley, 1e-4),
            ("Rosenbrock, one call in ten fails", Of(Flaky, 6, -2, 2), 1500, Valley, 1e-4),
            ("A bowl that works in 1/24 of the box", Of(OnlyInOrder, 4, 0, 10), 600, Bowl, 1e-10),
            ("Rosenbrock within ±1e6", Of(Valley, 4, -1e6, 1e6), 500, Valley, 1e-4),
            ("A bowl with noise of deviation 1", Of(x => Bowl(x) + Hashed(x).Normal(), 5, -10, 10), 3000, Bowl, 0.1),
        ];
        Markdown.Header(
            $"Imperfect objectives, {Runs} runs", "Objective", "Variables", "Evaluations", "Goal", "Runs that reach it", "Median error");
        foreach (var (name, problem, budget, error, goal) in cases)
        {
            var errors = Enumerable.Range(Contest.FirstSeed, Runs).AsParallel()
                .Select(seed => new PlainLoop(problem, new RunOptions { Evaluations = budget, Seed = seed }).Result().Best)
                .Select(best => best is null ? double.PositiveInfinity : error(best.ToArray())).ToArray();
            Markdown.Row(name, problem.Space.ValueCount, budget, goal, errors.Count(each => each <= goal), Sample.Median(errors));
        }
    }

    private static Problem Of(Func<IReadOnlyList<double>, double> cost, int variables, double min, double max) =>
        Problem.Minimize(x => cost(x), Variable.Continuous("x", min, max).Repeat(variables)).AsCostly();

    private static double Bowl(IReadOnlyList<double> x) => x.Select((value, i) => Math.Pow(value - i - 1, 2)).Sum();

    private static double Valley(IReadOnlyList<double> x) =>
        x.Zip(x.Skip(1), (a, b) => (100 * Math.Pow(b - (a * a), 2)) + Math.Pow(1 - a, 2)).Sum();

    private static double Flaky(IReadOnlyList<double> x) => Hashed(x).Uniform() < 0.1 ? double.NaN : Valley(x);

    private static double OnlyInOrder(IReadOnlyList<double> x) => x.Order().SequenceEqual(x) ? Bowl(x) : double.NaN;

    // The same point gives the same numbers, so that runs repeat.
    private static Generator Hashed(IEnumerable<double> x) =>
        new(x.Aggregate(1UL, (hash, value) => Generator.Derive(hash, BitConverter.DoubleToUInt64Bits(value))));
}
