using ClusterEma.Algorithms;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Files;
using ClusterEma.Registry;
using ClusterEma.State;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class MarketInformationTests
{
    [Theory]
    [InlineData("ema", "dispatch-13")]
    [InlineData("ema", "dispatch-15")]
    [InlineData("ema", "dispatch-40")]
    [InlineData("emga", "dispatch-15")]
    [InlineData("ema-qb", "dispatch-15")]
    [InlineData("ema-sce", "dispatch-15")]
    [InlineData("ema-sce-qb", "dispatch-15")]
    public void Every_point_that_a_market_asks_for_balances_also_across_save_and_restore(string algorithm, string name)
    {
        var problem = ProblemCatalogue.Find(name).Create(null, null);
        var rows = Search(problem, restoring: true, algorithm);

        Assert.InRange(rows.Max(row => Math.Abs(row[1])), 0, 1e-6);
        Assert.Equal(Search(problem, restoring: false, algorithm).Select(row => row[0]), rows.Select(row => row[0]));
    }

    [Theory]
    [InlineData("sum(p) == 12")]
    [InlineData("2 * load == sum(p)")]
    [InlineData("sum(p[i] for i in 1..n) == load")]
    [InlineData("sum(p[i] for i in 3..4) == 19.99")]
    public void A_file_s_total_is_kept_among_fixed_and_other_variables(string constraint) =>
        Assert.InRange(Search(Load(constraint), restoring: false).Max(row => Math.Abs(row[1])), 0, 1e-12);

    [Fact]
    public void A_total_out_of_reach_leaves_the_shares_on_their_bounds() =>
        Assert.All(Search(Load("sum(p) == 40"), restoring: false), row => Assert.Equal(-8, row[1]));

    [Theory]
    [InlineData("sum(p) <= 12")]
    [InlineData("sum(p) == x")]
    [InlineData("prod(p) == 12")]
    [InlineData("sum(k) == 4")]
    [InlineData("sum(p[i]^2 for i in 1..n) == 12")]
    [InlineData("sum(p[1] for i in 1..n) == 12")]
    [InlineData("sum(p[i] for i in 2..2) == 2")]
    [InlineData("sum(p[i] for i in 3..1) == 0")]
    [InlineData("sum(p[i] for i in 1..j) == 3 for j in 3..4")]
    public void Other_constraints_state_no_total(string constraint) => Assert.Null(Load(constraint).Total);

    private static Problem Load(string constraint) => ProblemFile.Parse(
        $$"""
        minimize = "x + sum(k) + sum(p[i]^2 for i in 1..n)"
        subject_to = "{{constraint}}"
        [variables]
        k = { min = [1, 0], max = [1, 5], integer = true }
        p = { min = [0, 2, 0, -5], max = [10, 2, 10, 10] }
        x = { min = 0, max = 1 }
        [let]
        n = 4
        load = 6
        """,
        "total.toml").Problem;

    // The outputs of every point that is asked for. Restoring, a new market takes over both before and after each answer.
    private static List<double[]> Search(Problem problem, bool restoring, string algorithm = "ema")
    {
        var info = AlgorithmRegistry.Find(algorithm);
        var settings = new Settings(info, new Dictionary<string, double>());
        var setup = new AlgorithmSetup(problem.Space.Box, settings, 7, new Horizon(4000)) { Total = problem.Total };
        var (market, rows) = (info.Create(setup), new List<double[]>());
        using var evaluator = problem.CreateBoxEvaluator();
        while (rows.Count < 4000)
        {
            market.Ask();
            HandOver();
            var (points, first) = (market.Asked, rows.Count);
            var outputs = new Outputs(points.Count, problem.Layout);
            evaluator.Evaluate(points, outputs);
            for (var i = 0; i < points.Count; i++)
            {
                problem.Space.Validate(problem.Space.Decode(points[i]));
                rows.Add(outputs.Row(i).ToArray());
            }

            market.Tell([.. rows.Skip(first).Select(row => problem.Judge(row))]);
            HandOver();
        }

        return rows;

        void HandOver()
        {
            if (restoring)
            {
                var saved = Archive.Save(market.Persist);
                market = info.Create(setup);
                Archive.Restore(saved, market.Persist);
            }
        }
    }
}
