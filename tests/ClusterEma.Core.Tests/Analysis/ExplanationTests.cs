namespace ClusterEma.Core.Tests.Analysis;

public sealed class ExplanationTests
{
    // Problem 71 of Hock and Schittkowski (1981). Its multipliers are 0.55229366, 0.16146857 and, on the first bound, 1.08787123.
    private static Problem Hs71(Action<Candidate>? onCall = null) => Problem.Minimize(
        x =>
        {
            onCall?.Invoke(x);
            return new Response((x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2]) { ["product"] = x[0] * x[1] * x[2] * x[3] };
        },
        Variable.Continuous("x", 1, 5).Repeat(4))
        .SubjectTo("product", Limit.AtLeast(25)).SubjectTo("squares", x => x.Sum(own => own * own), Limit.EqualTo(40))
        .SubjectTo("slack", x => x[1], Limit.AtMost(4.9));

    private static Solution Solve(Problem problem, long budget = 20_000) =>
        new PlainLoop(problem, new() { Evaluations = budget, Seed = 1 }).Result().Best!;

    private static void AssertMultipliers(Explanation explanation, double precision)
    {
        Assert.Equal(
            [("product", BindingKind.Inequality), ("squares", BindingKind.Equality), ("x[1]", BindingKind.Min)],
            explanation.Binding.Select(limit => (limit.Name, limit.Kind)));
        Assert.All(explanation.Binding.Zip([-0.55229366, -0.16146857, -1.08787123]), pair =>
            Assert.Equal(1, pair.First.Price!.Value / pair.Second, precision));
    }

    [Fact]
    public void Measured_prices_are_the_known_multipliers() => AssertMultipliers(Explanation.Measure(Hs71(), Solve(Hs71())), 1e-4);

    [Fact]
    public void Prices_that_are_estimated_from_a_short_run_are_near_them_and_cost_no_call()
    {
        var called = new List<double[]>();
        var problem = Hs71(x => called.Add([.. x])).AsCostly();
        var best = Solve(problem, 200);
        var record = called.ConvertAll(point => Hs71().Evaluate(point));

        var explanation = Explanation.Estimate(problem, best, record);

        Assert.Equal((true, 200), (explanation.IsEstimate, called.Count));
        Assert.Equal(25, best.Output("product")[0], 0.01);
        AssertMultipliers(explanation, 0.1);
    }

    [Fact]
    public void A_maximum_gains_from_relaxing_and_limits_that_bind_alike_or_off_an_optimum_have_no_price()
    {
        var plan = Problem.Maximize(x => (3 * x["a"]) + (5 * x["b"]), Variable.Continuous("a", 0, 4), Variable.Continuous("b", 0, 6))
            .SubjectTo("plant", x => (3 * x["a"]) + (2 * x["b"]), Limit.AtMost(18));
        var twice = plan.SubjectTo("again", x => (6 * x["a"]) + (4 * x["b"]), Limit.AtMost(36));
        IEnumerable<double?> Prices(Problem problem, params double[] point) => Explanation.Measure(problem, problem.Evaluate(point)).Binding
            .Select(limit => limit.Price is { } price ? Math.Round(price, 6) : (double?)null);

        Assert.Equal([1, 3], Prices(plan, 2, 6));
        Assert.Equal([null, null, 3], Prices(twice, 2, 6));
        Assert.Equal([null, null], Prices(plan, 4, 3));
    }

    [Fact]
    public void Slices_come_by_effect_and_a_second_valley_is_an_alternative()
    {
        var problem = Problem.Minimize(
            x => 100 + (50 * Math.Pow((x["a"] * x["a"]) - 1, 2)) + (0.5 * x["a"]) + (900 * x["b"] * x["b"]) + (20 * x["c"]),
            Variable.Continuous("a", -2, 2), Variable.Continuous("b", -1, 2), Variable.Choice("c", "cheap", "dear"));

        var explanation = Explanation.Measure(problem, Solve(problem), searchEvaluations: 5000);

        Assert.Equal(["b", "c", "a"], explanation.Slices.Select(slice => slice.Name));
        Assert.Equal(900 * 0.15 * 0.15, explanation.Slices[0].Effect, 1e-3);
        Assert.Equal(99.5 + 3600, explanation.Slices[0].Objective[^1], 0.01);
        Assert.Equal(1, Assert.Single(explanation.Alternatives)["a"], 0.01);
    }
}
