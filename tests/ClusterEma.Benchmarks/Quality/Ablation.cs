namespace ClusterEma.Benchmarks.Quality;

/// <summary>What each part of <c>auto</c> contributes, on instances and seeds that it was not developed on.</summary>
internal static class Ablation
{
    public static void Print()
    {
        (string Name, RunOptions Options)[] variants =
        [
            ("`auto`", new()),
            .. new[] { "survey", "balanced", "oscillating", "cmaes", "lshade", "sqp", "lines", "recombine", "shift", "polish" }
                .Select(part => ($"`--set {part}=0`", With(part, 0))),
            ("No migration: `--topology none`", new() { Topology = Topology.None }),
            ("Early migration: `--set isolation=0`", With("isolation", 0)),
            ("Even split: `--algorithm ema-adaptive,lshade,cmaes`", new() { Algorithm = "ema-adaptive,lshade,cmaes", Islands = 3 }),
            .. new[] { "ema-adaptive", "lshade", "cmaes" }
                .Select(name => ($"`{name}` on one island", new RunOptions { Algorithm = name, Islands = 1 })),
        ];
        Contest[] cec = [.. Contest.Cec(10, shift: Contest.FirstSeed)], stand = [.. Contest.Stand];
        Contest[] constrained = [.. Contest.Designs, .. Contest.Constrained, Contest.Of("dispatch-13"), Contest.Of("dispatch-40")];
        string[] functions = ["ackley", "griewank", "rosenbrock", "schwefel-1.2", "schwefel-2.21"];
        Contest[] large = [.. functions.Select(name => Contest.Of(name, 200, Contest.FirstSeed))];
        Markdown.Header("Ablation", "Variant", "CEC, 100,000", "Constrained", "200 variables", "Stand, %");
        foreach (var (name, options) in variants)
        {
            Markdown.Row(
                name,
                Digits(cec.SelectMany(contest => contest.Errors(100_000, 4, options)), floor: 1e-2),
                Digits(
                    constrained.SelectMany(c => c.Errors(30_000, 3, options).Select(error => Math.Min(1, error / Math.Abs(c.BestKnown)))),
                    floor: 1e-6),
                Digits(large.SelectMany(contest => contest.Errors(200_000, 2, options)), floor: 1e-8),
                100 * (1 - stand.Average(contest => contest.Errors(10_000, 2, options).Average())));
        }
    }

    private static RunOptions With(string key, double value) => new() { Parameters = new Dictionary<string, double> { [key] = value } };

    // The mean of log₁₀ error, above that of a run that reaches the floor.
    private static double Digits(IEnumerable<double> errors, double floor) =>
        errors.Average(error => Math.Log10(Math.Max(error, floor) / floor));
}
