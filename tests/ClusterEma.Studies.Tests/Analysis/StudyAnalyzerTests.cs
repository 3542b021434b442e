using ClusterEma.Model;
using ClusterEma.Runs;
using ClusterEma.Storage;
using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Exports;
using ClusterEma.Studies.Journals;

namespace ClusterEma.Studies.Tests.Analysis;

public sealed class StudyAnalyzerTests
{
    internal static readonly StudyDefinition Base = new() { Problems = ["sphere"], Algorithms = ["de", "ga"], Runs = 6, Out = "unused" };

    [Fact]
    public void Feasible_runs_beat_infeasible_ones_by_violation_and_failed_ones_come_last_also_when_maximizing()
    {
        string[] order = ["pso", "ema", "de", "ga", "random"];
        Fitness[] fitness = [new(-0.9, 0), new(-0.1, 0), new(-5, 1), new(-9, 2), Fitness.Failed];

        var summary = Summarize(
            Base with { Problems = ["stand"], Algorithms = [.. order.Order()] },
            (cell, _) => fitness[Array.IndexOf(order, cell.Algorithm)]);

        Assert.Equal(order.Select((name, i) => new Standing(name, i + 1, 3 * (4 - i), 0, 3 * i)), summary.Overall.Standings);
        Assert.Equal(
            [double.NegativeInfinity, 0.1, double.NegativeInfinity, 0.9], summary.Cases[0].Cells.Take(4).Select(c => c.Statistics.Best));
        Assert.Equal(6, summary.Cases[0].Cells[^1].Statistics.Failed);
    }

    [Fact]
    public void An_algorithm_that_is_always_better_wins_the_signed_rank_test_with_a_positive_contrast()
    {
        var pair = Summarize(Base with { Problems = ["ema"] }, (cell, _) => new(cell.Algorithm == "de" ? 1 : 4, 0)).Overall.Pairs.Single();

        Assert.Equal(new PairSummary(new("de", "ga", 0, 2.0 / 4096, 2.0 / 4096, 1, 2.0 / 4096, Verdict.Better), 12, 0, 0, 3), pair);
    }

    [Fact]
    public void Expected_evaluations_charge_the_unsuccessful_runs_to_the_successful_ones()
    {
        var statistics = Summarize(Base, (_, seed) => new(seed <= 2 ? 0 : 1, 0)).Cases[0].Cells[0].Statistics;

        Assert.Equal((2.0 / 6, ((2 * 10) + (4 * 100)) / 2.0), (statistics.SuccessRate, statistics.ExpectedEvaluations));
    }

    [Fact]
    public void Only_an_algorithm_whose_shifted_error_matters_is_warned_of()
    {
        var summary = Summarize(
            Base with { CentreBias = true }, (cell, _) => new(cell.Case.Source.Shift is null ? 0 : cell.Algorithm == "de" ? 1e-25 : 3, 0));

        Assert.Equal(["ga"], summary.Warnings!.Select(warning => warning.Algorithm));
    }

    [Fact]
    public void A_thinned_curve_is_exact_on_the_grid()
    {
        var history = new History(1);
        Enumerable.Range(1, 50_000).ToList().ForEach(at => history.AddImprovement(new Milestone(at, 0, new Fitness(-at, 0))));

        var run = RunRecord.Of(new Ending(RunState.Finished, new RunResult(), history), ProblemLoader.FromCatalogue("sphere"), -30_000);

        Assert.InRange(run.Curve.Count, 100, 120);
        Assert.Equal(run.Curve.Select(point => point.Evaluations), RunRecord.Grid(50_000));
        Assert.All(RunRecord.Grid(50_000), point => Assert.Equal(-point, run.CostAt(point)));
        Assert.InRange(run.ToTarget!.Value, 30_000, 30_000 * 65 / 64);
    }

    [Fact]
    public void A_name_like_markup_or_a_formula_stays_text_in_every_export()
    {
        var summary = Summarize(Base, (_, _) => new(-1, 0));
        summary = summary with { Cases = [summary.Cases[0] with { Problem = "=a|<b>_%\\,\"" }] };

        Assert.Contains("\n\"'=a|<b>_%\\,\"\"\",30,de,6,6,0,-1,", Text(StudyCsv.Summary), StringComparison.Ordinal);
        Assert.Contains(@"| =a\|&lt;b&gt;\_%\\,", Text(Typesetting.Markdown), StringComparison.Ordinal);
        Assert.Contains(@"=a\textbar{}\textless{}b\textgreater{}\_\%\textbackslash{},", Text(Typesetting.Latex), StringComparison.Ordinal);

        string Text(Action<TextWriter, StudySummary> write)
        {
            using var text = new StringWriter();
            write(text, summary);
            return text.ToString();
        }
    }

    internal static StudySummary Summarize(StudyDefinition study, Func<StudyCell, long, Fitness> fitness) => StudyAnalyzer.Summarize(
        StudyPlan.Of(study),
        (cell, seed) => new RunRecord(seed, fitness(cell, seed), 100, 1, fitness(cell, seed).Cost == 0 ? 10 : null, []));
}
