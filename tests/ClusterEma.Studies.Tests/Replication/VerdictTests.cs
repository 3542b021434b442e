using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Tests.Replication;

public sealed class VerdictTests
{
    private static readonly Trial Sphere =
        new(new ProblemSource("sphere", Dimension: 3), new RunOptions { Algorithm = "ema", Islands = 1, Evaluations = 500 });

    [Theory]
    [InlineData(Sense.Minimize, 9, true)]
    [InlineData(Sense.Minimize, 10.5, true)]
    [InlineData(Sense.Minimize, 10.6, false)]
    [InlineData(Sense.Minimize, double.PositiveInfinity, false)]
    [InlineData(Sense.Maximize, 11, true)]
    [InlineData(Sense.Maximize, 9.4, false)]
    public void A_published_figure_is_reached_by_one_as_good_within_its_slack(Sense sense, double ours, bool holds)
    {
        var cell = new Cell("row", "", Sphere, 10) { Slack = 0.5, Sense = sense };

        Assert.Equal(holds, Judge(table => Claim.Reached("", table), new Figure(cell, ours, null)).Holds);
    }

    [Fact]
    public void One_missed_figure_fails_the_claim_and_is_named() => Assert.Equal(
        new Verdict(false, "Reached 1 of 2, 0 when shifted. Missed: b 30."),
        Judge(table => Claim.Reached("", table), At("a", "30", 0, 1), At("b", "30", 1e-7, 1)));

    [Theory]
    [InlineData(0, 1e-9, true)]
    [InlineData(0, 1e-3, false)]
    [InlineData(1, 1, false)]
    public void A_search_is_unbiased_where_it_solves_something_and_a_shift_loses_none_of_it(double ours, double shifted, bool holds) =>
        Assert.Equal(holds, Judge(table => Claim.Unbiased("", table), At("a", "", ours, shifted), At("b", "", 5, 50)).Holds);

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void A_tie_is_no_win_and_a_row_that_nobody_finishes_does_not_count(double favoured, bool holds) => Assert.Equal(holds, Judge(
        table => Claim.MostlyLeast("", table, "new"),
        At("a", "new", favoured), At("a", "old", 2),
        At("b", "new", 1), At("b", "old", 2),
        At("c", "new", 3), At("c", "old", 2),
        At("d", "new", double.PositiveInfinity), At("d", "old", double.PositiveInfinity)).Holds);

    [Fact]
    public void A_run_short_of_its_target_counts_as_infinitely_slow()
    {
        RunResult[] runs = [Ended(StopReason.Evaluations, 10), Ended(StopReason.Target, 300), Ended(StopReason.Target, 100)];
        var cell = new Cell("", "", Sphere);

        Assert.Equal(300, Measures.EvaluationsToTarget(cell, runs));
        Assert.Equal(double.PositiveInfinity, Measures.EvaluationsToTarget(cell, runs[..2]));

        static RunResult Ended(StopReason stop, long evaluations) => new() { Stop = stop, Evaluations = evaluations };
    }

    [Fact]
    public async Task Figures_are_those_of_the_seeded_runs_and_tables_share_their_trials()
    {
        var cell = new Cell("sphere", "", Sphere);
        Table[] tables = [new("mean", Measures.Mean, [cell]), new("best", Measures.Best, [cell])];
        var reports = new List<(int, int)>();

        await using var host = new LocalHost(2);
        var findings = await Replicator.RunAsync(
            new("", "", 2, tables, []), null, host, (done, total) => reports.Add((done, total)), default);

        double[] plain = [await ValueAsync(1, null), await ValueAsync(2, null)];
        double[] shifted = [await ValueAsync(1, 1), await ValueAsync(2, 2)];
        Assert.Equal(new Figure(cell, plain.Average(), shifted.Average()), findings[tables[0]].Single());
        Assert.Equal(new Figure(cell, plain.Min(), shifted.Min()), findings[tables[1]].Single());
        Assert.Equal([(1, 4), (2, 4), (3, 4), (4, 4)], reports);

        static async Task<double> ValueAsync(long seed, long? shift)
        {
            var trial = new Trial(Sphere.Source with { Shift = shift }, Sphere.Options with { Seed = seed });
            await using var alone = new LocalHost(1);
            return (await TrialRunner.RunAsync([trial], alone).SingleAsync()).Ending.Result.Best!.Value;
        }
    }

    private static Figure At(string row, string column, double ours, double? shifted = null) =>
        new(new(row, column, Sphere, 0), ours, shifted);

    private static Verdict Judge(Func<Table, Claim> claim, params Figure[] figures)
    {
        var table = new Table("", Measures.Mean, [.. figures.Select(figure => figure.Cell)]);
        var experiment = new Experiment("", "", 1, [table], [claim(table)]);
        return new Findings(experiment, 1, new Dictionary<Table, Figure[]> { [table] = figures }).Verdicts.Single().Verdict;
    }
}
