using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using static ClusterEma.Studies.Papers.MarketProtocol;

namespace ClusterEma.Studies.Papers;

/// <summary>The figures are those of the paper's prose, since its tables were not available.</summary>
internal static class EmaPaper
{
    private const int SolvedCases = 42;

    public static Paper Create() =>
        new("ema", "Ghorbani and Babaei 2014, Exchange market algorithm, Applied Soft Computing 19", [Twelve(), RiskStudy()]);

    private static Experiment Twelve()
    {
        var errors = Errors(
            "ema",
            function => function is "rosenbrock" or "schwefel-1.2" ? 4 * Iterations : Iterations,
            (function, size) => size != 30 ? null : function == "rosenbrock" ? 2e-7 : 0);
        return new Experiment(
            "functions",
            "50 shareholders and 10,000 iterations; 40,000 on Rosenbrock, and on Schwefel 1.2, for which the paper only asks for more. "
            + "Its tables were not available: the figures are from its prose, and the risks from the EMGA paper's Table 3.",
            PaperRuns,
            [errors],
            [
                Claim.Reached("With 30 variables the error is 0 on eleven functions and 2e-7 on Rosenbrock.", errors),
                new($"{SolvedCases} of the 48 cases are solved.", findings =>
                {
                    var solved = findings[errors].Count(figure => figure.Ours <= Cell.Negligible);
                    return new Verdict(solved >= SolvedCases, $"{solved} are solved.");
                }),
                Claim.Unbiased("The search is not drawn to the origin.", errors),
            ]);
    }

    private static Experiment RiskStudy()
    {
        var sphere = new ProblemSource("sphere", Dimension: 30);
        var errors = new Table("Mean error, by state", Measures.Mean,
        [
            .. States.Select(state =>
                new Cell(state.Name, "", Trial("ema", sphere, Iterations, state), state.Name is "a" or "b" ? 0 : null) { Slack = 0 }),
        ]);
        return new Experiment(
            "risks",
            "The sphere with 30 variables, 10,000 iterations, and the seven states of risk of Fig. 4. Here only an exact 0 counts as 0.",
            PaperRuns,
            [errors],
            [
                Claim.Reached("States a and b reach exactly 0.", errors),
                new("State g, with the highest risks, leaves the largest error.", findings =>
                {
                    var worst = findings[errors].MaxBy(figure => figure.Ours)!.Cell.Row;
                    return new Verdict(worst == "g", $"State {worst} leaves the largest.");
                }),
            ]);
    }
}
