using System.Globalization;
using ClusterEma.Benchmarks.Peers;
using ClusterEma.Benchmarks.Quality.Bbob;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Studies.Statistics;

namespace ClusterEma.Benchmarks.Quality;

/// <summary>How good the default's answers are for a budget: the tables of docs/auto.md. No figure here depends on the clock.</summary>
internal static class QualityBenchmark
{
    private static readonly Dictionary<string, Action> Sections = new()
    {
        ["cec"] = Cec,
        ["peers"] = SmallBudgets,
        ["bbob"] = BbobBenchmark.PrintMedians,
        ["bbob-1000"] = () => BbobBenchmark.PrintShare(1000, "SLSQP + lq-CMA-ES", 0.363),
        ["bbob-10000"] = () => BbobBenchmark.PrintShare(10_000, "HCMA", 0.673),
        ["workers"] = () => WallTime.Print(1000, 1, 2, 4, 8, 16, 32, 64, 128, 256),
        ["workers-400"] = () => WallTime.Print(400, 64),
        ["workers-4000"] = () => WallTime.Print(4000, 64),
        ["stand"] = Stand,
        ["constrained"] = Constrained,
        ["constrained-200"] = ConstrainedInFewCalls,
        ["imperfect"] = ImperfectObjectives.Print,
        ["migration"] = Migration.Print,
        ["orderings"] = Discrete.PrintOrderings,
        ["linear"] = Discrete.PrintLinear,
        ["fits"] = Fits.Print,
        ["prices"] = EstimatedPrices.Print,
        ["fronts"] = TradeOffs.TradeOffBenchmark.PrintQuality,
        ["fronts-checks"] = TradeOffs.TradeOffBenchmark.PrintChecks,
        ["precision"] = Precision,
        ["lsgo"] = LargeScale.Print,
        ["ablation"] = Ablation.Print,
    };

    public static Task<int> PrintAsync(string[] names) => SectionRunner.PrintAsync(
        Sections.ToDictionary(section => section.Key, section => (Func<Task>)(() => Task.Run(section.Value))), names);

    // EMA_CEC2017_PEERS names a CSV file: dimension, function, runs, and then each optimizer's median error.
    private static void Cec()
    {
        var path = Environment.GetEnvironmentVariable("EMA_CEC2017_PEERS") ?? throw new InvalidOperationException("Set EMA_CEC2017_PEERS.");
        string[][] table = [.. File.ReadLines(path).Select(line => line.Split(','))];
        Markdown.Header("CEC 2017, 10,000·D evaluations, 15 runs: mean rank", ["D", "auto", .. table[0][3..]]);
        foreach (var dimension in new[] { 10, 30 })
        {
            var peers = table.Where(row => row[0] == $"{dimension}")
                .Select(row => row[3..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)));
            List<double[]> errors = [.. Contest.Cec(dimension).Zip(peers, (contest, theirs) =>
                theirs.Prepend(Sample.Median(contest.Errors(10_000 * dimension, 15))).ToArray())];
            Markdown.Row([dimension, .. Contest.MeanRanks(errors)]);
        }
    }

    private static void SmallBudgets()
    {
        const int Runs = 3;
        using var scipy = new Scipy();
        (string Name, Action<Tally, int> Solve)[] peers =
        [
            .. new[] { "sade", "de1220", "cmaes" }.SelectMany(solver => new[] { 20, 50 }.Select(size =>
                ($"{solver} {size}", (Action<Tally, int>)((tally, seed) => Pagmo.Solve(solver, size, tally, seed))))),
            .. new[] { 3, 15 }.Select(members =>
                ($"SciPy {members}·D", (Action<Tally, int>)((tally, seed) => scipy.Solve(members, tally, seed)))),
        ];
        Markdown.Header(
            $"CEC 2017 at small budgets, {Runs} runs: mean rank", ["D", "Evaluations", "auto", .. peers.Select(peer => peer.Name)]);
        foreach (var (dimension, budget) in new[] { (10, 1000), (30, 3000), (10, 10_000), (30, 30_000) })
        {
            double Error(Contest contest, Action<Tally, int> solve, int seed)
            {
                using var tally = new Tally(contest.Problem, budget);
                solve(tally, seed);
                return tally.Best - contest.BestKnown;
            }

            List<double[]> errors = [.. Contest.Cec(dimension).Select(contest => peers
                .Select(peer => Sample.Median(Enumerable.Range(Contest.FirstSeed, Runs).Select(seed => Error(contest, peer.Solve, seed))))
                .Prepend(Sample.Median(contest.Errors(budget, Runs))).ToArray())];
            Markdown.Row([dimension, budget, .. Contest.MeanRanks(errors)]);
        }
    }

    private static void Stand()
    {
        const int Runs = 50;
        Markdown.Header(
            $"The MQL5 stand, 10,000 evaluations, mean of {Runs} runs",
            "Function", "10", "50", "1000", "10 shuffled", "50 shuffled", "1000 shuffled");
        double[][] Scores(Func<Contest, Contest> form) =>
            [.. Contest.Stand.Select(contest => 1 - form(contest).Errors(10_000, Runs).Average()).Chunk(3)];
        double[][] rows =
            [.. Scores(contest => contest).Zip(Scores(contest => contest.Shuffled()), (one, other) => one.Concat(other).ToArray())];
        foreach (var (name, row) in new[] { "Hilly", "Forest", "Megacity" }.Zip(rows))
        {
            Markdown.Row([name, .. row]);
        }

        double[] means = [.. rows[0].Select((_, column) => 100 * rows.Average(row => row[column]))];
        Markdown.Row(["Mean, %", .. means]);
        Markdown.Row("Total, %", means[..3].Average(), "", "", means[3..].Average(), "", "");
    }

    private static void Constrained()
    {
        Markdown.Header("Constrained problems, 25 runs of 100,000 evaluations", "Problem", "Within 1e-6", "Median relative error");
        foreach (var contest in Contest.Designs.Concat(Contest.Constrained))
        {
            double[] errors = [.. contest.Errors(100_000, 25).Select(error => error / Math.Abs(contest.BestKnown))];
            Markdown.Row(contest.Problem.Name, errors.Count(error => error <= 1e-6), Sample.Median(errors));
        }
    }

    private static void ConstrainedInFewCalls()
    {
        const int Runs = 10;
        Markdown.Header($"Constrained problems, 200 evaluations, {Runs} runs each", "Algorithm", "Runs", "Feasible", "Within 0.1 %");
        var withoutModels = new RunOptions { Parameters = new Dictionary<string, double> { ["surrogate"] = 0 } };
        foreach (var (name, options) in new[] { ("`auto`", new RunOptions()), ("`--set surrogate=0`", withoutModels) })
        {
            var errors = Contest.Designs.Concat(Contest.Constrained)
                .SelectMany(contest => contest.Errors(200, Runs, options).Select(error => error / Math.Abs(contest.BestKnown))).ToList();
            Markdown.Row(name, errors.Count, errors.Count(double.IsFinite), errors.Count(error => error <= 1e-3));
        }
    }

    private static void Precision()
    {
        Markdown.Header("Shifted functions: error", "Function", "Variables", "Evaluations", "Runs", "Median", "Worst");
        (string, int, int, int)[] cases =
        [
            .. EmaFunctions.Names.Select(name => (name, 30, 300_000, 9)),
            .. new[] { "sphere", "ackley", "rastrigin" }.Select(name => (name, 1000, 3_000_000, 3)),
        ];
        foreach (var (name, dimension, budget, runs) in cases)
        {
            var errors = Contest.Of(name, dimension, Contest.FirstSeed).Errors(budget, runs);
            Markdown.Row(name, dimension, (double)budget, runs, Sample.Median(errors), errors.Max());
        }
    }
}
