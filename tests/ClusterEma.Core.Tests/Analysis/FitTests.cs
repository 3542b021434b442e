using System.Globalization;

namespace ClusterEma.Core.Tests.Analysis;

public sealed class FitTests
{
    private static readonly double[] Times = [.. Enumerable.Range(0, 12).Select(i => (double)i)];
    private static readonly double[] Scatter = [.. Times.Select(t => 0.1 * Math.Sin(7 * t * t))];

    private static Problem Fit(Func<double, double> truth, Func<Candidate, double, double> model, params Variable[] variables) =>
        Problem.Fit(Times.Length, x => Times.Select((t, i) => truth(t) + Scatter[i] - model(x, t)), variables);

    private static Solution Solve(Problem problem, long budget = 3000, string? algorithm = null) =>
        new PlainLoop(problem, new() { Evaluations = budget, Seed = 1, Algorithm = algorithm, Parameters = WithoutModels(algorithm) })
        {
            RestoresEveryEpoch = true,
        }.Result().Best!;

    private static Dictionary<string, double> WithoutModels(string? algorithm) => algorithm is null ? new() { ["surrogate"] = 0 } : [];

    [Theory]
    [InlineData(null)]
    [InlineData("cmaes")]
    public void A_line_has_the_standard_errors_and_the_correlation_of_the_textbook_within_its_budget(string? algorithm)
    {
        var calls = 0;
        var problem = Fit(t => 3 - (2 * t), (x, t) => x["a"] + (x["b"] * t) + (t == 0 ? 0 * ++calls : 0), Open("a"), Open("b"));

        var best = Solve(problem, algorithm: algorithm);

        var (mean, squares) = (Times.Average(), Times.Sum(t => Math.Pow(t - Times.Average(), 2)));
        var slope = Times.Zip(Scatter, (t, noise) => (t - mean) * noise).Sum() / squares;
        var deviation =
            Math.Sqrt(Times.Zip(Scatter, (t, noise) => Math.Pow(noise - Scatter.Average() - (slope * (t - mean)), 2)).Sum() / 10);
        Assert.Equal((3000, 10, null), (calls, best.Fit!.DegreesOfFreedom, best.Fit.Reason));
        Assert.Equal(slope - 2, best["b"], 1e-7);
        Assert.Equal(deviation, best.Fit.ResidualDeviation, 1e-9);
        Assert.Equal(deviation / Math.Sqrt(squares), best.Fit.StandardErrors!["b"], 1e-8);
        Assert.Equal(deviation * Math.Sqrt((1 / 12.0) + (mean * mean / squares)), best.Fit.StandardErrors["a"], 1e-8);
        Assert.Equal(-mean / Math.Sqrt(Times.Average(t => t * t)), best.Fit.Correlations[0][1], 1e-8);
    }

    [Theory]
    [InlineData(6562.8, 0.3)]
    [InlineData(32768, 0.3)]
    [InlineData(1.7e9, 600)]
    public void A_narrow_peak_far_from_zero_has_the_errors_that_it_has_near_zero(double centre, double width)
    {
        static double Peak(double distance) => 4 / (1 + (distance * distance));
        static FitSummary At(double centre, double width) => Solve(Fit(
            t => Peak(t - 5.3), (x, t) => x["a"] * Peak(t - 5.3 - ((x["m"] - centre) / width)),
            Open("a"), Variable.Unbounded("m", centre + (0.7 * width)))).Fit!;

        Assert.Equal(1, At(centre, width).StandardErrors!["m"] / (width * At(0, 1).StandardErrors!["m"]), 1e-3);
    }

    [Fact]
    public void A_parameter_on_a_bound_has_no_error_and_the_others_keep_theirs()
    {
        var best = Solve(Fit(t => 3 - (2 * t), (x, t) => x["a"] + (x["b"] * t), Open("a"), Variable.Unbounded("b", 1, min: -1.9)));

        Assert.Equal((-1.9, null, "b is on a bound."), (best["b"], best.Fit!.StandardErrors, best.Fit.Reason));
        Assert.Equal(best.Fit.ResidualDeviation / Math.Sqrt(12), Assert.Single(best.Fit.KnownErrors).Value, 1e-8);
    }

    [Fact]
    public void Parameters_that_act_as_one_or_not_at_all_are_named()
    {
        var fit = Solve(Fit(t => 3 + (2 * t), (x, t) => x["c"] + (x["a"] * x["b"] * t), Open("a"), Open("b"), Open("c"), Open("d"))).Fit!;

        Assert.Null(fit.StandardErrors);
        Assert.StartsWith("d has no effect on the model here. a and b cannot be told apart", fit.Reason, StringComparison.Ordinal);
        Assert.Equal(["c"], fit.KnownErrors.Keys);
        Assert.Equal(10, fit.DegreesOfFreedom);
    }

    [Fact]
    public void No_errors_are_given_for_a_point_that_is_not_the_least_or_that_a_constraint_holds()
    {
        var line = Fit(t => 3 - (2 * t), (x, t) => x["a"] + (x["b"] * t), Open("a"), Open("b"));

        Assert.Contains("has not reached", Solve(line, 100, "random").Fit!.Reason, StringComparison.Ordinal);
        Assert.Contains("'cap' binds", Solve(line.SubjectTo("cap", x => x.Sum(), Limit.AtMost(0.5))).Fit!.Reason, StringComparison.Ordinal);
        Assert.Contains("no room", Solve(line, 10).Fit!.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Of_mirror_images_the_one_near_the_start_is_the_answer()
    {
        var problem = Fit(
            t => (5 * Math.Exp(-t)) + (9 * Math.Exp(-t / 9)), (x, t) => (x[0] * Math.Exp(-t / x[1])) + (x[2] * Math.Exp(-t / x[3])),
            Open("p").Repeat(4).StartingAt(4, 2, 7, 20));

        Assert.All(Enumerable.Range(1, 4), seed =>
            Assert.Equal(9, new PlainLoop(problem, new() { Seed = seed }).Result().Best!.ToArray()[3], 0.5));
    }

    [Fact]
    public void An_answer_that_is_hardly_better_than_the_optimum_near_the_start_is_warned_of()
    {
        // At times that are nearly even, many higher frequencies give nearly the same wave, and some of them follow the scatter.
        static RunResult Wave(Variable frequency) => new PlainLoop(
            Fit(t => 3 * Math.Cos(0.9 * t), (x, t) => x["a"] * Math.Cos(x["w"] * (t + (1e-6 * Math.Cos(5 * t * t)))), Open("a"), frequency),
            new() { Evaluations = 20_000, Seed = 1 })
        {
            RestoresEveryEpoch = true,
        }.Result();

        var (open, bounded) = (Wave(Variable.Unbounded("w", 1, min: 0)), Wave(Variable.Continuous("w", 0, 3).StartingAt(1)));

        Assert.Equal((true, true), (open.Best!["w"] > 3, open.Best.Value < bounded.Best!.Value));
        Assert.Matches(@"^A point with w = 0\.(89|90)\d* fits about as well", Assert.Single(open.Warnings));
        Assert.Equal(0.9, bounded.Best["w"], 0.01);
        Assert.Empty(bounded.Warnings);
    }

    [Fact]
    public void An_optimum_that_was_left_for_a_clearly_better_one_is_not_warned_of()
    {
        var problem = Fit(t => 3 * Math.Cos(2.5 * t), (x, t) => 3 * Math.Cos(x["w"] * t), Variable.Continuous("w", 0, 3).StartingAt(0.5));

        var result = new PlainLoop(problem, new() { Evaluations = 3000, Seed = 1, MigrationInterval = 1 }).Result();

        Assert.Equal(2.5, result.Best!["w"], 0.01);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_costly_model_that_rounds_is_fitted_in_few_calls_and_still_gets_its_errors()
    {
        static double Decay(Candidate x, double t) => x["a"] * Math.Exp(-x["k"] * t);
        static double Rounded(double number) =>
            double.Parse(number.ToString("G5", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        Variable[] variables = [Open("a"), Variable.Continuous("k", 0, 5)];
        var exact = Solve(Fit(t => 40 * Math.Exp(-0.3 * t), Decay, variables));

        var best = Solve(Fit(t => 40 * Math.Exp(-0.3 * t), (x, t) => Rounded(Decay(x, t)), variables).AsCostly(), 100);

        Assert.Equal(exact["k"], best["k"], 0.1 * exact.Fit!.StandardErrors!["k"]);
        Assert.Equal(1, best.Fit!.StandardErrors!["k"] / exact.Fit.StandardErrors["k"], 0.05);
    }

    [Theory]
    [InlineData("offset", 1)]
    [InlineData("peak", 3)]
    public void A_costly_model_whose_rounding_or_shape_hides_its_slopes_is_fitted_and_gets_its_errors(string shape, int decimals)
    {
        double Model(IReadOnlyList<double> p, double t) =>
            shape == "offset" ? p[0] + (p[1] * Math.Exp(-t / p[2])) : p[1] / (1 + Math.Pow((290 + t - p[0]) / p[2], 2));
        Variable[] variables = [Variable.Unbounded("a", 294), Variable.Unbounded("b", 30), Variable.Unbounded("c", 2, min: 0.1)];
        double[] truth = [295, shape == "offset" ? 5 : 20, shape == "offset" ? 4 : 0.8];
        var exact = Solve(Fit(t => Model(truth, t), (x, t) => Model([.. x], t), variables));

        var best = Solve(Fit(t => Model(truth, t), (x, t) => Math.Round(Model([.. x], t), decimals), variables).AsCostly(), 150);

        Assert.Null(best.Fit!.Reason);
        Assert.All(exact.Fit!.StandardErrors!, error =>
        {
            Assert.Equal(exact[error.Key], best[error.Key], error.Value);
            Assert.Equal(
                1, best.Fit.StandardErrors![error.Key] / best.Fit.ResidualDeviation / (error.Value / exact.Fit.ResidualDeviation), 0.15);
        });
    }

    [Fact]
    public void A_costly_model_with_a_solvers_noise_gets_its_errors()
    {
        static double Decay(Candidate x, double t) => 293 + (x["a"] * Math.Exp(-x["k"] * t));
        static double Truth(double t) => 293 + (5 * Math.Exp(-0.3 * t));
        var exact = Solve(Fit(Truth, Decay, Open("a"), Open("k"))).Fit!;

        var noisy = Fit(Truth, (x, t) => Decay(x, t) + (3e-3 * Math.Sin(1e9 * x.Sum() * (t + 1))), Open("a"), Open("k"));
        var fit = Solve(noisy.AsCostly(), 150).Fit!;

        Assert.Null(fit.Reason);
        Assert.All(exact.StandardErrors!, error => Assert.Equal(1, fit.StandardErrors![error.Key] / error.Value, 0.1));
    }

    [Fact]
    public void No_errors_are_given_where_rounding_hides_what_tells_parameters_apart()
    {
        static double Line(Candidate x, double t) => Math.Round((x["a"] * (100 + (10 * t))) + (x["b"] * (100 + (10.5 * t))), 1);
        Variable[] variables = [Variable.Unbounded("a", 0.15), Variable.Unbounded("b", 0.15)];

        var fit = Solve(Fit(t => 30 + (3.075 * t) - Scatter[(int)t], Line, variables).AsCostly(), 60).Fit!;

        Assert.Empty(fit.KnownErrors);
        Assert.Contains("too coarse or noisy", fit.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_parameter_at_a_kink_is_not_taken_as_fixed_for_the_errors_of_the_others()
    {
        static double Kinked(Candidate x, double t) => x["a"] + (Math.Max(x["k"] - 1, 2 * (1 - x["k"])) * t);

        var fit = Solve(Fit(t => 3 - t, Kinked, Open("a"), Variable.Unbounded("k", 2)), 20_000).Fit!;

        Assert.Empty(fit.KnownErrors);
        Assert.StartsWith("k does not change the model smoothly", fit.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, -300)]
    [InlineData(0, 12345)]
    [InlineData(1e6, 3e8)]
    [InlineData(-2e-5, 4e-7)]
    public void A_variable_without_bounds_begins_at_its_start_and_finds_an_optimum_of_another_size_or_sign(double start, double optimum)
    {
        var seen = new List<double>();
        var problem = Problem.Minimize(
            x =>
            {
                seen.Add(x[0]);
                return Math.Pow((x[0] / optimum) - 1, 2);
            },
            Variable.Unbounded("x", start));

        Assert.Equal(1, Solve(problem, 12_000)["x"] / optimum, 1e-6);
        Assert.Equal(start, seen[0]);
    }

    [Fact]
    public void A_variable_that_runs_away_is_warned_of_and_a_start_out_of_range_is_refused()
    {
        var result = new PlainLoop(Problem.Maximize(x => x[0], Variable.Unbounded("x", 1, min: 0)), new() { Seed = 1 }).Result();

        Assert.Contains("improve without end", Assert.Single(result.Warnings), StringComparison.Ordinal);
        Assert.Equal("The start x = -1 is below 0.", Assert.Throws<InputException>(() => Variable.Unbounded("x", -1, min: 0)).Message);
        Assert.Throws<InputException>(() => Variable.Integer("n", 0, 3).StartingAt(1.5));
        Assert.Throws<InputException>(() => Variable.Permutation("p", 3).StartingAt(1, 1, 2));
    }

    private static Variable Open(string name) => Variable.Unbounded(name, 1);
}
