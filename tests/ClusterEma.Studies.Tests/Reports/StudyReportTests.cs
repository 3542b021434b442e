using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Reports;
using ClusterEma.Studies.Tests.Analysis;
using static ClusterEma.Studies.Tests.Reports.Pages;

namespace ClusterEma.Studies.Tests.Reports;

[Collection(nameof(Pages))]
public sealed class StudyReportTests(Chromium browser) : IDisposable
{
    private const double Infeasible = double.PositiveInfinity;

    private static readonly PairTest Win = new("de", "pso", 0, 1e-7, 2e-7, 1, 2e-7, Verdict.Better);

    private static readonly FriedmanTest Friedman = new(2, 1, 0.16, 0.01, Verdict.NotSignificant);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableTheory]
    [InlineData(1280, false)]
    [InlineData(360, true)]
    public async Task Zero_negative_and_infeasible_results_are_drawn_and_names_stay_text(int width, bool dark)
    {
        CaseSummary[] cases =
        [
            Case(Markup, [0, 1e-20, 1e-9, 1e-3], [-1e-12, 2, 30, Infeasible]),
            Case("mixed", [1, 2, 3, 5], [Infeasible, Infeasible]),
            Case("hopeless", [Infeasible], [Infeasible]),
        ];
        await using var tab = await ShowAsync(Study(cases) with { Warnings = [new("pso", [Markup], Markup)] }, width, dark);

        var text = await tab.Page.InnerTextAsync("main");
        string[] parts = ["Centre bias: pso", Markup, "2.0e-7", "No run found a feasible point", "No run reached"];
        Assert.All(parts, part => Assert.Contains(part, text));
        var ticks = await (await ChartAsync(tab, "Final values on </script>")).Locator("svg text").AllTextContentsAsync();
        Assert.Contains("pso (3/4)", ticks);
        var boxes = await ChartAsync(tab, "Final values on mixed");
        await boxes.Locator("summary").PressAsync("Enter");
        Assert.Equal("de\t1\t1.75\t2.5\t3.5\t5", await boxes.Locator("tbody tr").First.InnerTextAsync());
        await AssertSoundAsync(tab, charts: 7);
    }

    [SkippableTheory]
    [InlineData(20)]
    [InlineData(500)]
    public async Task A_large_study_draws_only_the_ranks_and_the_first_case_until_a_link_leads_to_another(int cases)
    {
        await using var tab = await ShowAsync(Study([.. Enumerable.Range(1, cases).Select(i => Case($"p{i}", [0, i], [1, i]))]));

        await ChartAsync(tab, "Mean rank");
        Assert.InRange(await tab.Page.Locator(".plot svg").CountAsync(), 1, 5);
        await tab.Page.Locator("a", new() { HasText = $"p{cases} (2)" }).PressAsync("Enter");
        await tab.Page.Locator($"#case-{cases} .plot svg").First.WaitForAsync();
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task A_study_of_one_algorithm_has_no_ranks()
    {
        var only = Case("p", [3], [3]);
        var study = Study([only with { Cells = [only.Cells[0]], Tests = [], Target = null }]);
        await using var tab = await ShowAsync(study with { Algorithms = ["de"], Overall = new([new("de", 1, 0, 0, 0)], null, []) });

        Assert.DoesNotContain("Mean rank", await tab.Page.InnerTextAsync("main"));
        await AssertSoundAsync(tab, charts: 2);
    }

    [SkippableFact]
    public async Task A_study_too_small_for_its_tests_says_so_and_clears_nobody()
    {
        var study = StudyAnalyzerTests.Summarize(
            StudyAnalyzerTests.Base with { Runs = 2, CentreBias = true },
            (cell, seed) => new(cell.Algorithm == "de" ? seed : 10 + seed, 0));
        await using var tab = await ShowAsync(study);

        var text = await tab.Page.InnerTextAsync("main");
        Assert.All([.. study.Notes, "too few problems to tell"], part => Assert.Contains(part, text));
        Assert.DoesNotMatch("no significant difference|no centre bias found", text);
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task The_share_of_targets_is_drawn_for_all_cases_and_for_each_size()
    {
        TargetShares all = new(null, 1, [1, 10, 100], [new("de", [0, 0.25, 0.5]), new("pso", [0, 0, 0.125])]);
        var none = all with { Dimension = 3, Curves = [new("de", [0, 0, 0]), new("pso", [0, 0, 0])] };
        var study = Study([Case("p", [0], [1]), Case("q", [0], [1])]) with { TargetsReached = [all, all with { Dimension = 2 }, none] };
        await using var tab = await ShowAsync(study, width: 360);

        var text = await tab.Page.InnerTextAsync("main");
        Assert.All(["reached with 2 variables", "are left out", "No run came within 100"], part => Assert.Contains(part, text));
        var chart = await ChartAsync(tab, "Share of targets reached");
        await chart.Locator("summary").PressAsync("Enter");
        Assert.Equal("100\t50%\t12.5%", await chart.Locator("tbody tr").Last.InnerTextAsync());
        await AssertSoundAsync(tab, charts: 2 + 2 + 6);
    }

    private static StudySummary Study(CaseSummary[] cases) => new(
        Markup, "ema study", 4, 0.05, ["de", "pso"], cases,
        new Overall([new("de", 1, 2, 1, 0), new("pso", 2, 0, 1, 2)], Friedman, [new(Win, 2, 1, 0, double.NaN)]), null);

    private static CaseSummary Case(string problem, double[] first, double[] second) =>
        new(problem, 2, false, Sense.Minimize, 0, 1e-8, [1, 10, 100], [Cell("de", first, 1), Cell("pso", second, 2)], [Win]);

    private static CellSummary Cell(string algorithm, double[] values, int rank)
    {
        var (best, median, worst) = (values[0], values[values.Length / 2], values[^1]);
        double[] Curve(double end) => [Infeasible, end + 100, end];
        long[] hits = [.. values.Where(value => value <= 1e-8).Select((_, i) => 50L + i)];
        var statistics = new CellStatistics(
            values.Count(double.IsFinite), 0, best, median, values.Average(), double.NaN, worst, (double)hits.Length / values.Length,
            100.0 / hits.Length, 1);
        return new CellSummary(algorithm, values, statistics, rank, new Band(Curve(best), Curve(median), Curve(worst)), hits, "ema run");
    }

    private Task<Tab> ShowAsync(StudySummary study, int width = 1280, bool dark = false) =>
        OpenAsync(browser, _scratch, page => StudyReport.Write(study, page), width, dark);
}
