using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using static ClusterEma.Studies.Papers.MarketProtocol;

namespace ClusterEma.Studies.Papers;

internal static class EmgaPaper
{
    private const string Dispatch = "dispatch-15";

    // Table 4, by size. Every other function has 0.
    private static readonly Dictionary<int, double> Rosenbrock = new() { [10] = 1.7e-31, [20] = 1.54e-27, [30] = 3.22e-24, [50] = 6.8e-22 };

    // Table 7, f1 to f12.
    private static readonly Dictionary<string, int[]> IterationsToConverge = new()
    {
        ["emga"] = [200, 330, 1000, 1800, 100, 1000, 1000, 600, 1000, 400, 200, 60],
        ["ema"] = [380, 470, 3200, 7500, 250, 2000, 10000, 1100, 1500, 1200, 800, 200],
    };

    private static readonly string[] Rivals = ["emga", "ema"];

    public static Paper Create() => new(
        "emga",
        "Jafari et al. 2020, A hybrid optimization technique using exchange market and genetic algorithms, IEEE Access 8",
        [Twelve(), Convergence(), RiskStudy(), DispatchTable()]);

    private static Experiment Twelve()
    {
        var errors = Errors("emga", _ => Iterations, (function, size) => function == "rosenbrock" ? Rosenbrock[size] : 0);
        return new Experiment(
            "functions",
            "Table 4: 50 shareholders and the risks of Table 3. The paper states no limit; 10,000 iterations is the most in Table 7.",
            PaperRuns,
            [errors],
            [
                Claim.Reached("The error is 0 everywhere but on Rosenbrock, where it is below 1e-21.", errors),
                Claim.Unbiased("The results do not depend on where the optimum is.", errors),
            ]);
    }

    private static Experiment Convergence()
    {
        var iterations = new Table("Median iterations to 1e-5", IterationsToTarget,
        [
            .. from function in Functions.Index()
               from algorithm in Rivals
               let trial = Trial(algorithm, new ProblemSource(function.Item.Name, Dimension: 30), Iterations, function.Item, Converged)
               select new Cell(function.Item.Name, algorithm, trial, IterationsToConverge[algorithm][function.Index]),
        ], Digits: 5);
        return new Experiment(
            "convergence",
            "Table 7, with 30 variables and at most 10,000 iterations. The paper does not define convergence; here it is an error of 1e-5.",
            PaperRuns,
            [iterations],
            [
                Claim.Reached("EMGA converges within the published iterations.", iterations, cell => cell.Column == "emga"),
                Claim.MostlyLeast("EMGA mostly needs fewer iterations than EMA.", iterations, "emga"),
            ]);
    }

    private static Experiment RiskStudy()
    {
        Cell[] cells =
        [
            .. from state in States
               from algorithm in Rivals
               let trial = Trial(algorithm, new ProblemSource("sphere", Dimension: 30), Iterations, state, Converged)
               select new Cell(state.Name, algorithm, trial),
        ];
        var iterations = new Table("Median iterations to 1e-5, by state", IterationsToTarget, cells, Digits: 5);
        var evaluations = new Table("Median evaluations to 1e-5, by state", Measures.EvaluationsToTarget, cells, Digits: 7);
        return new Experiment(
            "risks",
            "The sphere with 30 variables and the states of Table 6. The paper shows curves only (Fig. 3).",
            PaperRuns,
            [iterations, evaluations],
            [
                Claim.MostlyLeast("At equal risks EMGA mostly needs fewer iterations than EMA.", iterations, "emga"),
                Claim.MostlyLeast("It is also the faster one when evaluations are counted.", evaluations, "emga"),
                new("EMGA converges faster at high risks.", findings =>
                {
                    var (low, high) = (Of("a"), Of("g"));
                    return new Verdict(high < low, FormattableString.Invariant($"State g takes {high} iterations, state a {low}."));

                    double Of(string state) => findings[iterations].Single(f => f.Cell.Row == state && f.Cell.Column == "emga").Ours;
                }),
            ]);
    }

    private static Experiment DispatchTable()
    {
        var costs = new Table(
            "Least cost in $/h", Measures.Best, [Cost("ema", 5000, 32704.4503), Cost("emga", 2000, 32683.3571)], Digits: 9);
        return new Experiment(
            "dispatch",
            "Table 8: 15 units, 5000 iterations of EMA and 2000 of EMGA. The paper states no risks, so they are the defaults.",
            PaperRuns,
            [costs],
            [
                Claim.Reached("EMA finds a dispatch for 32704.4503.", costs, cell => cell.Row == "ema"),
                Claim.Reached("EMGA finds a dispatch for 32683.3571.", costs, cell => cell.Row == "emga"),
                Claim.Printed("The printed EMA dispatch costs 32704.4503.", Dispatch, Outputs(72.0415, 58.6212, 160), 32704.4503, 0.01),
                Claim.Printed(
                    "The printed EMGA dispatch costs 32683.3571.", Dispatch, Outputs(86.0119, 65.1048, 139.3867), 32683.3571, 0.01),
            ]);

        static Cell Cost(string algorithm, int iterations, double published) =>
            new(algorithm, "", Trial(algorithm, new ProblemSource(Dispatch), iterations, null), published) { Slack = 0.01, Shifts = false };

        static double[] Outputs(double p8, double p9, double p10) => [455, 380, 130, 130, 170, 460, 430, p8, p9, p10, 80, 80, 25, 15, 15];
    }
}
