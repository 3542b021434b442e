using System.Globalization;
using ClusterEma.Analysis;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>NIST's sets as programs that round their output, from both starts.</summary>
internal static class RoundedFits
{
    private const int Budget = 300;

    public static void Print(NistSet[] sets)
    {
        Markdown.Header(
            $"The same as programs that round, {Budget} evaluations", "Digits", "Runs", "Solved", "With standard errors", "Within 10 %");
        foreach (var digits in new[] { 3, 4, 6 })
        {
            var runs = sets.AsParallel().SelectMany(set => set.Starts.Select((_, start) => Run(set, start, digits))).ToList();
            var solved = runs.FindAll(run => run.IsSolved);
            Markdown.Row(digits, runs.Count, solved.Count, solved.Count(run => run.Miss is not null), solved.Count(run => run.Miss <= 0.1));
        }
    }

    // Rounding adds to the scatter, so the errors are compared as multiples of the residual deviation.
    private static (bool IsSolved, double? Miss) Run(NistSet set, int start, int digits)
    {
        var observed = Observations(set);
        var digit = Math.Pow(10, Math.Ceiling(Math.Log10(observed.Max(Math.Abs))) - digits);
        var exact = set.FromStart(start);
        using var evaluator = exact.CreateEvaluator();
        var rowAt = Prices.Evaluating(exact, evaluator);
        var program = Problem.Fit(
            observed.Length,
            x => rowAt([.. x])[exact.Layout.FirstResidual..]
                .Zip(observed, (residual, y) => y - (digit * Math.Round((y - residual) / digit))),
            exact.Variables);
        var best = new PlainLoop(program.AsCostly(), new() { Seed = 1, Evaluations = Budget }).Result().Best!;
        var (fit, variance) = (best.Fit!, set.Sum / (observed.Length - set.Errors.Length));
        return (
            exact.Evaluate(best.ToArray()).Value - set.Sum <= variance + (set.Errors.Length * digit * digit),
            fit.StandardErrors?.Values.Zip(set.Errors)
                .Max(pair => Math.Abs((pair.First / fit.ResidualDeviation / (pair.Second / Math.Sqrt(variance))) - 1)));
    }

    private static double[] Observations(NistSet set)
    {
        var rows = set.Data.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var column = Array.IndexOf(rows[0].Split(','), "y");
        var numbers = rows.Skip(1).Select(row => double.Parse(row.Split(',')[column], CultureInfo.InvariantCulture));
        return [.. set.Fit.StartsWith("log(", StringComparison.Ordinal) ? numbers.Select(y => Math.Log(y)) : numbers];
    }
}
