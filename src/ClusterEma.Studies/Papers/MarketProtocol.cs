using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Papers;

/// <summary>The risks of groups 2 and 3, each from its first value to its last.</summary>
internal sealed record Risks(string Name, double G1Start, double G1End, double G2Start, double G2End);

/// <summary>What the EMA, EMGA and hybrids papers share: twelve functions, four sizes, 50 shareholders, and iterations.</summary>
internal static class MarketProtocol
{
    public const int Population = 50;
    public const int PaperRuns = 50;
    public const int Iterations = 10_000;

    /// <summary>The EMA and EMGA papers print a smaller error as 0.</summary>
    public const double Zero = 1e-32;

    /// <summary>The error at which the hybrids paper stops a run.</summary>
    public const double Converged = 1e-5;

    public static IReadOnlyList<int> Sizes { get; } = [10, 20, 30, 50];

    /// <summary>f1 to f12, with the risks of Jafari et al. 2020, Table 3.</summary>
    public static IReadOnlyList<Risks> Functions { get; } =
    [
        new("ackley", 0.35, 0.055, 0.35, 0.055),
        new("griewank", 0.35, 0.055, 0.35, 0.055),
        new("penalized-1", 1e-15, 0, 0.04, 0),
        new("penalized-2", 1e-15, 1e-30, 0.04, 1e-20),
        new("quartic", 0.2, 0.1, 0.2, 0.1),
        new("rastrigin", 0.1, 1e-10, 0.8, 0.7),
        new("rosenbrock", 1e-100, 1e-100, 1e-100, 1e-100),
        new("schwefel-1.2", 0.02, 0.01, 0.02, 0.01),
        new("schwefel-2.21", 0.35, 0.055, 0.35, 0.055),
        new("schwefel-2.22", 0.2, 0.1, 0.2, 0.1),
        new("sphere", 0.35, 0.055, 0.35, 0.055),
        new("step", 0.35, 0.055, 0.35, 0.055),
    ];

    /// <summary>The states of the risk study (Ghorbani and Babaei 2014, Fig. 4; Jafari et al. 2020, Table 6).</summary>
    public static IReadOnlyList<Risks> States { get; } =
    [
        new("a", 0.1, 0.05, 0.05, 0.02),
        new("b", 0.1, 0.05, 0.2, 0.1),
        new("c", 0.1, 0.05, 0.1, 0.05),
        new("d", 0.1, 0, 0.05, 0),
        new("e", 0.3, 0.2, 0.05, 0.02),
        new("f", 0.1, 0.05, 0.3, 0.2),
        new("g", 0.5, 0.3, 0.5, 0.3),
    ];

    /// <summary>All but the elites, 12 and 10, are evaluated in the two market states. EMGA then breeds a whole population.</summary>
    public static int EvaluationsPerIteration(string algorithm) => 38 + 40 + (algorithm == "emga" ? Population : 0);

    public static Trial Trial(string algorithm, ProblemSource problem, int iterations, Risks? risks, double? target = null)
    {
        var parameters = new Dictionary<string, double> { ["population"] = Population };
        if (risks is not null)
        {
            (parameters["g1-start"], parameters["g1-end"]) = (risks.G1Start, risks.G1End);
            (parameters["g2-start"], parameters["g2-end"]) = (risks.G2Start, risks.G2End);
        }

        var evaluations = Population + ((long)iterations * EvaluationsPerIteration(algorithm));
        return new Trial(
            problem, new() { Algorithm = algorithm, Islands = 1, Parameters = parameters, Evaluations = evaluations, Target = target });
    }

    /// <summary>The mean errors on the twelve functions at the four sizes. A run ends once its error would print as 0.</summary>
    public static Table Errors(string algorithm, Func<string, int> iterations, Func<string, int, double?> published) => new(
        "Mean error, by number of variables",
        (cell, runs) => Measures.Mean(cell, runs) is var mean && mean <= Zero ? 0 : mean,
        [
            .. from function in Functions
               from size in Sizes
               let trial = Trial(algorithm, new ProblemSource(function.Name, Dimension: size), iterations(function.Name), function, Zero)
               select new Cell(function.Name, $"{size}", trial, published(function.Name, size)),
        ]);

    public static double IterationsToTarget(Cell cell, IReadOnlyList<RunResult> runs) =>
        Math.Ceiling((Measures.EvaluationsToTarget(cell, runs) - Population) / EvaluationsPerIteration(cell.Trial.Options.Algorithm!));
}
