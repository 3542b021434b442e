using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Papers;

internal static class SetoPaper
{
    private const int Runs = 30;
    private const int FirstScalable = 11;

    // Tables 7 to 9: F1 to F32. F1 is printed as -2.02E-01, for the -2.02 of Table 2.
    private static readonly double[] Means =
    [
        -2.02, 1, 1.38e-87, 180, -0.961, 0, 0, 0.293, 0, -3.79e-3,
        0, 0.666, 0, 0, 28.6, 0, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0.9, 0, 0, 11.3, 0, 0, -1,
    ];

    // Tables 13 and 14: F11 to F32.
    private static readonly double[] LargeMeans =
    [
        0, 0.667, 0, 0, 999, 0, 0, 0, 0, 0, 0, 0,
        -8.88e-16, 0, 0, 0.9, 0, 0, 35.9, 0, 0, 0,
    ];

    // Tables 5 and 10: F33 to F40, each with the paper's CEC number, whose hundredfold is its bias.
    private static readonly (int Number, double Mean)[] CecMeans =
        [(4, 400), (6, 600), (7, 700), (9, 900), (10, 1000), (15, 1580), (20, 2010), (25, 2580)];

    public static Paper Create() => new(
        "seto",
        "Emami 2021, Stock exchange trading optimization algorithm, The Journal of Supercomputing",
        [Classic(), Cec(), Large(), Designs()]);

    private static Experiment Classic()
    {
        var means = new Table("Mean value", Measures.Mean,
            [.. Means.Select((mean, i) => Function(i + 1, i + 1 < FirstScalable ? 2 : 30, mean))], Digits: 3);
        return new Experiment(
            "functions",
            "Tables 7 to 9: 25 shares and 1000 evaluations per variable, with 2 variables up to F10 and 30 from there on.",
            Runs,
            [means],
            [
                Claim.Reached("SETO reaches its published means with 2 variables.", means, cell => cell.Trial.Source.Dimension == 2),
                Claim.Reached("SETO reaches its published means, mostly 0, with 30.", means, cell => cell.Trial.Source.Dimension == 30),
            ]);
    }

    private static Experiment Cec()
    {
        var errors = new Table(
            "Mean error",
            (cell, runs) => Measures.Mean(cell, runs) - ProblemCatalogue.Find(cell.Trial.Source.Name).BestKnown!.Value,
            [
                .. from function in CecMeans.Index()
                   from mapping in new[] { (Name: "by bias", Offset: 0), (Name: "by name", Offset: 1) }
                   let problem = new ProblemSource($"cec2017-f{function.Item.Number + mapping.Offset}", Dimension: 10)
                   let error = function.Item.Mean - (100 * function.Item.Number)
                   select new Cell($"F{33 + function.Index} (CEC{function.Item.Number})", mapping.Name, Trial(problem, 10_000), error)
                   {
                       Slack = Rounding(function.Item.Mean),
                       Shifts = false,
                   },
            ],
            Digits: 3);
        return new Experiment(
            "cec",
            "Table 10, with 10 variables and 10,000 evaluations. The paper's CECm is cec2017-fm by its bias, which its rivals' results "
            + "suggest, and cec2017-f(m+1) by its name. Both mappings are run. These functions are shifted already.",
            Runs,
            [errors],
            [
                Claim.Reached("SETO reaches its published errors, mapped by bias.", errors, cell => cell.Column == "by bias"),
                Claim.Reached("SETO reaches its published errors, mapped by name.", errors, cell => cell.Column == "by name"),
            ])
        {
            SkipReason = string.IsNullOrEmpty(Environment.GetEnvironmentVariable(OfficialData.FolderVariable))
                ? $"Set {OfficialData.FolderVariable} to the folder of the official CEC 2017 data."
                : null,
        };
    }

    private static Experiment Large()
    {
        var means = new Table("Mean value", Measures.Mean,
            [.. LargeMeans.Select((mean, i) => Function(FirstScalable + i, 1000, mean, stall: 50_000))], Digits: 3);
        return new Experiment(
            "large",
            "Tables 13 and 14, with 1000 variables: until 50,000 evaluations bring nothing, or 1000 per variable are spent.",
            Runs,
            [means],
            [Claim.Reached("SETO reaches its published means, mostly 0, with 1000 variables.", means)])
        { IsLong = true };
    }

    private static Experiment Designs()
    {
        var best = new Table("Best feasible value", Measures.Best,
        [
            Design("three-bar-truss", 263.8958),
            Design("bearing", 85539.19) with { Sense = Sense.Maximize },
            Design("speed-reducer", 2994.4991),
            Design("pressure-vessel", 5947.3050),
        ], Digits: 8);
        double[] bearing = [125.7227, 21.4233, 11, 0.515, 0.515, 0.4, 0.7, 0.3, 0.1, 0.6];
        return new Experiment(
            "designs",
            "Tables 15 to 18: 25 shares and 100,000 evaluations. The bearing is maximized. A figure is reached within 0.01 %. "
            + "The paper draws a new share for an infeasible one; here it ranks below the feasible ones.",
            Runs,
            [best],
            [
                Claim.Reached("SETO finds the four published designs.", best),
                Claim.Printed("The printed bearing carries 85539.19.", "bearing", bearing, 85539.19, 10),
            ]);

        static Cell Design(string problem, double published) =>
            new(problem, "", Trial(new ProblemSource(problem), 100_000), published) { Slack = 1e-4 * published, Shifts = false };
    }

    private static Cell Function(int number, int size, double mean, long? stall = null)
    {
        var name = SetoSuite.Names[number - 1];
        return new Cell($"F{number} {name}", "", Trial(new ProblemSource(name, Dimension: size), 1000 * size, stall), mean)
        {
            Slack = Rounding(mean),
        };
    }

    private static Trial Trial(ProblemSource problem, long evaluations, long? stall = null) => new(problem, new RunOptions
    {
        Algorithm = "seto",
        Islands = 1,
        Parameters = new Dictionary<string, double> { ["population"] = 25 },
        Evaluations = evaluations,
        Stall = stall,
    });

    // The tables print three digits, and some are cut off rather than rounded, as 0.666 is.
    private static double Rounding(double printed) =>
        Math.Max(Cell.Negligible, Math.Pow(10, Math.Floor(Math.Log10(Math.Abs(printed))) - 2));
}
