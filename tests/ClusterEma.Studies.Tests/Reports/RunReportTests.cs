using System.Globalization;
using System.Xml.Linq;
using ClusterEma.Cluster.Service;
using ClusterEma.Model;
using ClusterEma.Problems.Files;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;
using ClusterEma.Storage;
using ClusterEma.Studies.Reports;
using Microsoft.Playwright;
using static ClusterEma.Studies.Tests.Reports.Pages;

namespace ClusterEma.Studies.Tests.Reports;

[Collection(nameof(Pages))]
public sealed class RunReportTests(Chromium browser) : IDisposable
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly RunOptions Short = new() { Algorithm = "de,pso", Islands = 3, Evaluations = 3000, Seed = 1 };

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task An_ordering_is_a_list_and_a_matrix_a_grid_with_their_names_as_text()
    {
        string[] names = ["North", Markup, "South"];
        var loaded = Load(
            $$"""
            minimize = "order[1] - order[3]"
            [data]
            t = "t.csv"
            [variables]
            order = { permutation = "rows(t)" }
            shift = { choices = ["{{Markup}}"], count = ["rows(t)", 40] }
            """,
            $"name,size\n{string.Concat(names.Select(name => $"\"{name}\",1\n"))}");
        await using var tab = await ShowAsync(loaded.Problem, Search(loaded.Problem, new() { Evaluations = 600, Seed = 1 }), width: 360);

        Assert.Equal(["North 1", $"{Markup} 2", "South 3"], await tab.Page.Locator(".ordering li").AllInnerTextsAsync());
        Assert.Equal(names, await tab.Page.Locator(".matrix tbody th").AllInnerTextsAsync());
        Assert.Equal(Enumerable.Repeat(Markup, 120), await tab.Page.Locator(".matrix tbody td").AllInnerTextsAsync());
        await AssertSoundAsync(tab, charts: 2);
    }

    [SkippableTheory]
    [InlineData(1280, false)]
    [InlineData(360, true)]
    public async Task Names_like_markup_stay_text_and_the_page_fetches_nothing(int width, bool dark)
    {
        Variable[] variables =
        [
            Variable.Continuous(Markup, 0, 1), Variable.Choice("label", Markup), Variable.Continuous("fixed", 2, 2),
            Variable.Stepped("step", 0, 1, 0.3), Variable.Choice("size", 9, 1, 4),
        ];
        var problem = TestProblems.Of(
            variables, (x, limits) => (limits[0] = x[0] - 0.5) + x[3] + x[4], Sense.Maximize, new Constraint(Markup));
        var details = Search(problem, Short);
        details = details with { Run = details.Run with { Result = details.Run.Result with { Problem = Markup } } };
        await using var tab = await ShowAsync(problem, details, width, dark);

        Assert.Equal(Markup, await tab.Page.InnerTextAsync("h1"));
        Assert.StartsWith(Markup, await tab.Page.TitleAsync(), StringComparison.Ordinal);
        var values = Panel(tab, "Variables");
        Assert.Equal(["no", "no", "no", "upper", "upper"], await values.Locator("td:last-child").AllInnerTextsAsync());
        Assert.Equal(Markup, await values.Locator("td").First.InnerTextAsync());
        var point = await ChartAsync(tab, "Variables against their bounds");
        await point.Locator(".plot").EvaluateAsync(
            "plot => echarts.getInstanceByDom(plot).dispatchAction({ type: 'showTip', seriesIndex: 1, dataIndex: 0 })");
        Assert.Equal(Markup, await point.Locator(".tip strong").TextContentAsync());
        await AssertSoundAsync(tab, charts: 6);
    }

    [SkippableTheory]
    [InlineData(2, 1280)]
    [InlineData(3, 360)]
    [InlineData(5, 1280)]
    public async Task Picking_a_point_of_the_front_shows_its_design(int objectives, int width)
    {
        static double Distance(Candidate x, int j) => Math.Pow(x[0] - j, 2) + Math.Pow(x[1] - (j % 2), 2);
        var problem = Problem.TradeOff(
            Enumerable.Range(0, objectives).Select(j => Goal.Minimize(Markup + j)),
            x => new Response(Distance(x, 0), Distance(x, 1), [.. Enumerable.Range(2, objectives - 2).Select(j => Distance(x, j))]),
            Variable.Continuous("x", 0, 5).Repeat(2));
        var details = Search(problem, new() { Evaluations = 3000, Seed = 1, FrontSize = 12 });
        await using var tab = await ShowAsync(problem, details, width);
        var (design, front) = (tab.Page.Locator(".design"), details.Run.Result.Front);
        async Task<double> FirstVariable() =>
            double.Parse(await design.Locator("td:last-child").Nth(objectives).InnerTextAsync(), Invariant);

        Assert.EndsWith("the balanced one", await design.Locator("h3").InnerTextAsync(), StringComparison.Ordinal);
        Assert.Equal(details.Run.Result.Best!.ToArray()[0], await FirstVariable(), 1e-6);
        await design.Locator(".picker").PressAsync("End");
        Assert.Equal(front[^1].ToArray()[0], await FirstVariable(), 1e-6);
        var plot = (await ChartAsync(tab, "Front")).Locator(".plot");
        Assert.Equal(
            objectives > 3, await plot.EvaluateAsync<bool>("p => echarts.getInstanceByDom(p).getOption().series[0].type === 'parallel'"));
        if (objectives == 2)
        {
            var at = await plot.EvaluateAsync<float[]>(
                "p => { const c = echarts.getInstanceByDom(p); return c.convertToPixel('grid', c.getOption().series[0].data[0].value); }");
            await plot.ClickAsync(new() { Position = new() { X = at[0], Y = at[1] } });
            Assert.Equal(front[0].ToArray()[0], await FirstVariable(), 1e-6);
        }

        await AssertSoundAsync(tab, charts: 3);
    }

    [SkippableFact]
    public async Task A_fit_leads_with_its_curve_and_errors_then_says_why_and_ends_with_the_search()
    {
        var loaded = Load(
            """
            fit = "t.y[i] ~ a + b*t.x[i] for i in 1..rows(t)"
            [data]
            t = "t.csv"
            [variables]
            a = { start = 1 }
            b = { start = 1, max = 2 }
            """,
            "x,y\n1,3.1\n2,5.9\n3,9.2\n4,11.8\n");
        var details = Search(loaded.Problem, new() { Evaluations = 2000, Seed = 1 });
        await using var tab =
            await ShowAsync(new(details, loaded, Explanation.Measure(loaded.Problem, details.Run.Result.Best!, 500), null));

        Assert.Equal(
            ["The fit", "The best point", "Why this answer", "Convergence", "The search", "Repeat this run"],
            await tab.Page.Locator("h2").AllInnerTextsAsync());
        Assert.Contains("b is on a bound", await tab.Page.Locator(".notice").First.InnerTextAsync(), StringComparison.Ordinal);
        Assert.Equal(["4.5", "6.5", "8.5", "10.5"], (await RowsAsync(await ChartAsync(tab, "Data and model"))).Select(row => row[2]));
        await AssertSoundAsync(tab, charts: 7);
    }

    [SkippableFact]
    public async Task The_tables_name_who_found_each_improvement_and_where_migrants_go()
    {
        var problem = TestProblems.Sphere(3);
        var details = Search(problem, Short with { Algorithm = "auto,pso" });
        await using var tab = await ShowAsync(problem, details);

        var found = await RowsAsync(await ChartAsync(tab, "Who found each improvement"));
        Assert.Equal(details.History.Improvements.Reverse().Select(at => $"{at.Island + 1}"), found.Select(row => row[1]));
        Assert.All(found, row => Assert.True(row[1] == "2" ? row[2] == "pso" : row[2] is not ("pso" or "auto"), string.Join(' ', row)));
        Assert.Equal(["2", "3", "1"], (await RowsAsync(await ChartAsync(tab, "Migration"))).Select(row => row[3]));
    }

    [SkippableFact]
    public async Task The_keyboard_switches_an_axis_hides_a_curve_and_saves_SVG_and_PNG()
    {
        var problem = TestProblems.Sphere(2);
        await using var tab = await ShowAsync(problem, Search(problem, Short), dark: true);
        var chart = await ChartAsync(tab, "Each island");
        Task<IDownload> Save() => tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.Keyboard.PressAsync("Enter"));

        await chart.GetByText("Log x").PressAsync("Space");
        Assert.Equal("false", await chart.GetByText("Log x").GetAttributeAsync("aria-pressed"));
        await chart.Locator(".legend").GetByText("Island 2").PressAsync("Enter");
        await chart.GetByText("Gap to best").PressAsync("Tab");
        var svg = await Save();
        await tab.Page.Keyboard.PressAsync("Tab");
        var png = await Save();

        Assert.Equal(("each-island.svg", "each-island.png"), (svg.SuggestedFilename, png.SuggestedFilename));
        var texts = XDocument.Load(await svg.PathAsync()).Descendants().Where(node => node.Name.LocalName == "text")
            .Select(node => node.Value);
        Assert.Superset(new HashSet<string> { "Each island", "Island 1", "Island 3", "2K" }, texts.ToHashSet());
        Assert.DoesNotContain("Island 2", texts);
        Assert.Equal("PNG"u8.ToArray(), (await File.ReadAllBytesAsync(await png.PathAsync()))[1..4]);
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task An_infeasible_run_says_so_and_plots_its_violation()
    {
        var problem = TestProblems.Of(
            [Variable.Continuous("x", 0, 1)], (x, limits) => limits[0] = 2 - x[0], Sense.Minimize, new Constraint("x >= 2"));
        await using var tab = await ShowAsync(problem, Search(problem, Short with { Islands = 2 }));

        Assert.Contains("breaks 1 constraint, by 1", await tab.Page.InnerTextAsync(".notice"));
        Assert.Contains("Violation", await (await ChartAsync(tab, "Best so far")).Locator("svg text").AllTextContentsAsync());
        await AssertSoundAsync(tab, charts: 6);
    }

    [SkippableFact]
    public async Task A_failed_run_without_a_point_shows_its_error_in_place_of_charts()
    {
        var problem = TestProblems.Of([Variable.Continuous("x", 0, 1)], (_, _) => double.NaN);
        var details = Search(problem, new RunOptions { Evaluations = 50, Seed = 1 });
        await using var tab = await ShowAsync(problem, details with { Run = details.Run with { State = RunState.Failed, Error = Markup } });

        var text = await tab.Page.InnerTextAsync("main");
        Assert.All([Markup, "50 of 50 evaluations failed", "nothing to plot", "ema run"], part => Assert.Contains(part, text));
        await AssertSoundAsync(tab, charts: 0);
    }

    [SkippableFact]
    public async Task A_run_that_is_huge_in_every_way_has_a_report_under_5_MB_that_keeps_the_broken_constraint()
    {
        const int Constraints = 20_000;
        const long Evaluations = 1_000_000_000;
        var name = new string('<', 1000);
        var problem = TestProblems.Of(
            [Variable.Continuous(name, 0, 1).Repeat(100_000)], (_, _) => 0, Sense.Minimize,
            [.. Enumerable.Range(1, Constraints).Select(i => new Constraint($"{name} {i}"))]);
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 100_000).Select(_ => random.NextDouble())];
        var plan = Planner.Plan(
            problem, Short with { Islands = 1000, Topology = Topology.Full, Evaluations = Evaluations, StartingPoints = [values] });
        var history = new History(plan.Islands);
        for (var at = 1L; at <= Evaluations; at += 1 + (at / 200))
        {
            var fitness = new Fitness(Math.PI / at, 1 + (Math.E / at));
            history.AddImprovement(new Milestone(at, random.Next(plan.Islands), fitness));
            Enumerable.Range(0, History.MostIslandCurves).ToList()
                .ForEach(island => history.AddIslandBest(new Milestone(at, island, fitness)));
        }

        var best = Solution.Of(problem, values, [0, .. Enumerable.Repeat(-1.0, Constraints - 1), 1]);
        var result = new RunResult { Id = "huge", Problem = name, Algorithm = plan.Algorithm, Evaluations = Evaluations, Best = best };
        await using var tab = await ShowAsync(problem, Details(result, plan, history));

        Assert.InRange(new FileInfo(_scratch.PathOf("report.html")).Length, 1_000_000, 5_000_000);
        var first = (await RowsAsync(await ChartAsync(tab, "Constraint slack")))[0];
        Assert.Equal(("< 20000", "broken"), (first[0][^7..], first[2]));
        Assert.Contains("too large to include", await tab.Page.InnerTextAsync("main"));
        await AssertSoundAsync(tab, charts: 6);
    }

    [SkippableFact]
    public async Task Every_scale_keeps_any_values_in_order_and_on_an_axis_with_a_few_distinct_labels()
    {
        var problem = TestProblems.Sphere(1);
        await using var tab = await ShowAsync(problem, Search(problem, Short));
        double[] pool =
            [0, 0, 1, -1, 5, 0.1, -37.5, 1e-300, -1e-17, 1e300, -1.7e308, 1.7e308, 6059.714335, 6059.714335000001, 1e9 + 1, 1e9, 5e-324];
        var random = new Random(1);
        var samples = Enumerable.Range(0, 500).Select(_ => random.GetItems(pool, random.Next(1, 5)).Order().ToArray()).ToArray();

        var wrong = await tab.Page.EvaluateAsync<string[]>("""
            samples => samples.flatMap(values => [true, false].filter(isLog => {
              const { to, axis: { min, max }, label } = Charts.scale(values, isLog);
              const places = values.map(to);
              if (!(max > min && max - min <= 14)) return true;
              const labels = Array.from({ length: max - min + 1 }, (_, i) => label(min + i));
              return !places.every((at, i) => at >= (places[i - 1] ?? min) - 1e-9 && at <= max + 1e-9)
                || new Set(labels).size < labels.length || labels.includes('–') || (isLog && values.includes(0) && !labels.includes('0'));
            }).map(isLog => `${isLog ? 'log' : 'linear'} ${values}`))
            """, samples);

        Assert.True(wrong.Length == 0, string.Join('\n', wrong.Distinct().Take(20)));
    }

    private static ILocator Panel(Tab tab, string title) =>
        tab.Page.Locator(".panel", new() { Has = tab.Page.GetByRole(AriaRole.Heading, new() { Name = title, Exact = true }) });

    private static RunDetails Search(Problem problem, RunOptions options)
    {
        var tracker = new PlainLoop(problem, options).Run();
        return Details(tracker.Result("run", tracker.Stop, 1), Planner.Plan(problem, options), tracker.History);
    }

    private static RunDetails Details(RunResult result, RunPlan plan, History history) => new(
        new StoredRun(RunState.Finished, DateTimeOffset.UnixEpoch, false, result, null, null),
        new RunDefinition(new ProblemSource(Markup, ""), plan),
        history);

    private static async Task<string[][]> RowsAsync(ILocator chart)
    {
        await chart.Locator("summary").PressAsync("Enter");
        return await chart.Locator("tbody").EvaluateAsync<string[][]>(
            "body => [...body.rows].map(row => [...row.cells].map(c => c.textContent))");
    }

    private static LoadedProblem Load(string text, string table) =>
        ProblemFile.Parse(text, "p.toml", new SourceFiles([new("t.csv", table)]));

    private Task<Tab> ShowAsync(Problem problem, RunDetails details, int width = 1280, bool dark = false) =>
        ShowAsync(new ExplainedRun(details, new LoadedProblem(problem, new RunOptions()), null, "Not explained."), width, dark);

    private Task<Tab> ShowAsync(ExplainedRun run, int width = 1280, bool dark = false) =>
        OpenAsync(browser, _scratch, page => RunReport.Write(run, page), width, dark);
}
