namespace ClusterEma.EndToEnd.Tests.Released;

/// <summary>A problem and options of the saves in <c>ask-tell.zip</c>. A save holds their digest, so they must stay as they are.</summary>
internal sealed record SavedCase(Problem Problem, RunOptions Options, Func<IReadOnlyList<double>, Response> Evaluate)
{
    public static SavedCase Named(string name) => name switch
    {
        "small" => Of(Box(4), 3, 13_000, x => new Response(Bowl(x, 1))),
        "large" => Of(Box(170), 3, 14_000, x => new Response(Bowl(x, 1))),
        "separable" => Of(Box(200), 2, 5000, x => new Response(Bowl(x, 0))),
        "constrained" => Of(
            Box(3).SubjectTo("load", Limit.AtMost(2)), 2, 4000, x => new Response(Bowl(x, 1)) { ["load"] = x.Sum(value => value * value) })
            .From([0.5, 0.5, 0.5], [-1, 0, 4]),
        "tiny-equality" => Of(
            Problem.Minimize(Objective.External, Variable.Log("x", 1e-12, 1).Repeat(2)).SubjectTo("product", Limit.EqualTo(1e-9)),
            1,
            2000,
            x => new Response(x[0] + x[1]) { ["product"] = x[0] * x[1] }),
        _ => throw new ArgumentOutOfRangeException(nameof(name), name, null),
    };

    private static SavedCase Of(Problem problem, int islands, long evaluations, Func<IReadOnlyList<double>, Response> evaluate) =>
        new(problem, new RunOptions { Algorithm = "auto", Islands = islands, Evaluations = evaluations, Seed = 1 }, evaluate);

    private static Problem Box(int variables) => Problem.Minimize(Objective.External, Variable.Continuous("x", -5, 5).Repeat(variables));

    private static double Bowl(IReadOnlyList<double> x, double coupling)
    {
        var excess = x.Sum() - x.Count;
        return x.Sum(value => (value - 1) * (value - 1)) + (coupling * excess * excess);
    }

    private SavedCase From(params double[][] points) => this with { Options = Options with { StartingPoints = points } };
}
