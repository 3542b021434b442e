using System.Globalization;
using ClusterEma.Studies.Statistics;
using ClusterEma.Tests;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>Prices from the record of a short run, whose outputs have five digits, beside the measured ones of the optimum.</summary>
internal static class EstimatedPrices
{
    private const int Seeds = 10;

    private static readonly double[] Loads = [61, 37, 19, 7, 1];

    public static void Print()
    {
        Markdown.Header(
            $"Estimated prices of four designs, {Seeds} runs each",
            "Evaluations", "Binding limits", "With a price", "Median error, %", "Nine in ten within, %");
        foreach (var budget in new[] { 60, 120, 200, 400 })
        {
            var errors = Enumerable.Range(0, 4).SelectMany(design => Errors(design, budget)).ToList();
            double[] known = [.. errors.OfType<double>().Order()];
            Markdown.Row(budget, errors.Count, known.Length, Sample.Median(known), known[(int)(0.9 * known.Length)]);
        }
    }

    private static IEnumerable<double?> Errors(int design, int budget)
    {
        static Solution Solve(Problem problem, long evaluations, int seed) =>
            new PlainLoop(problem, new() { Evaluations = evaluations, Seed = seed }).Result().Best!;
        static double Rounded(double number) =>
            double.Parse(number.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        var exact = Design(design, (_, number) => number);
        var truth = Explanation.Measure(exact, Solve(exact, 30_000, 1)).Binding;
        return Enumerable.Range(1, Seeds).SelectMany(seed =>
        {
            var called = new List<double[]>();
            var problem = Design(design, (x, number) =>
            {
                called.AddRange(called is [.., var last] && last.SequenceEqual(x) ? [] : [[.. x]]);
                return Rounded(number);
            }).AsCostly();
            var (best, quiet) = (Solve(problem, budget, seed), Design(design, (_, number) => Rounded(number)));
            var found = best.IsFeasible ? Explanation.Estimate(problem, best, called.Select(x => quiet.Evaluate(x))).Binding : [];
            return truth.Select(limit => found.FirstOrDefault(own => own.Name == limit.Name)?.Price / limit.Price)
                .Select(ratio => ratio is { } known ? 100 * Math.Abs(known - 1) : (double?)null);
        });
    }

    // Hock and Schittkowski's problem 71, a pressure vessel with plates of any thickness, a stepped cantilever and a plain beam.
    private static Problem Design(int number, Func<Candidate, double, double> output) => number switch
    {
        0 => Problem.Minimize(
                x => new Response(output(x, (x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2]))
                {
                    ["product"] = output(x, x[0] * x[1] * x[2] * x[3]),
                },
                Variable.Continuous("x", 1, 5).Repeat(4))
            .SubjectTo("product", Limit.AtLeast(25)).SubjectTo("squares", x => x.Sum(own => own * own), Limit.EqualTo(40)),
        1 => Problem.Minimize(
                x => new Response(output(x, VesselCost(x))) { ["volume"] = output(x, Math.PI * x[2] * x[2] * (x[3] + (4 * x[2] / 3))) },
                Variable.Vector("x", [0.1, 0.1, 10, 10], [6, 6, 200, 200]))
            .SubjectTo("volume", Limit.AtLeast(1_296_000)).SubjectTo("shell", x => x[0] - (0.0193 * x[2]), Limit.AtLeast(0))
            .SubjectTo("head", x => x[1] - (0.00954 * x[2]), Limit.AtLeast(0)),
        2 => Problem.Minimize(
                x => new Response(output(x, 0.0624 * x.Sum())) { ["sag"] = output(x, x.Zip(Loads, (h, load) => load / (h * h * h)).Sum()) },
                Variable.Continuous("x", 1, 10).Repeat(5))
            .SubjectTo("sag", Limit.AtMost(1)),
        _ => Problem.Minimize(
                x => new Response(output(x, x[0] * x[1])) { ["stress"] = output(x, 6000 / (x[0] * x[1] * x[1])) },
                Variable.Vector("x", [2, 2], [20, 40]))
            .SubjectTo("stress", Limit.AtMost(10)),
    };

    private static double VesselCost(Candidate x) =>
        (0.6224 * x[0] * x[2] * x[3]) + (1.7781 * x[1] * x[2] * x[2]) + (3.1661 * x[0] * x[0] * x[3]) + (19.84 * x[0] * x[0] * x[2]);
}
