using System.Net;
using System.Net.Http.Json;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;
using Microsoft.Playwright;

namespace ClusterEma.EndToEnd.Tests.Dashboard;

public sealed class LocalDashboardTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)></script>";

    private readonly Scratch _scratch = new();
    private readonly int _port = Ports.Free();

    private string Store => _scratch.PathOf("runs.db");

    private string Url => $"http://127.0.0.1:{_port}/";

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task Another_process_s_run_appears_converges_and_is_cancelled_by_keyboard_after_a_question()
    {
        var file = _scratch.PathOf("tank.toml");
        var vessel = await File.ReadAllTextAsync(Repository.PathOf("examples/pressure-vessel.toml"));
        vessel = vessel.Replace("[let]", $"finish = {{ choices = ['{Markup}', '<b>'] }}\n[let]");
        await File.WriteAllTextAsync(file, $"name = '{Markup}'\n{vessel}");
        using var dashboard = await StartAsync();
        await using var tab = await chromium.OpenAsync(Url);
        await tab.SeesAsync(".empty", "No runs yet");
        await tab.FitsAsync("empty");

        using var run = Ema.Start(
            "run", file, "--evaluations", "1e11", "--migration-interval", "2000", "--threads", "1", "--seed", "1", "--store", Store);
        await tab.SeesAsync("td a", Markup);
        await tab.Page.Locator("td a").PressAsync("Enter");
        await tab.SeesAsync("h1", Markup);
        await tab.SeesAsync("[aria-label='Best point'] td", "<");
        await tab.Page.Locator(".plot svg").First.HoverAsync();
        await RefreshedAsync();
        await tab.SeesAsync(".tip", "evaluation");
        await tab.FitsAsync("running");

        await tab.Button("Cancel run").PressAsync("Enter");
        await tab.FitsAsync("question");
        await tab.Page.Keyboard.PressAsync("Enter");
        await RefreshedAsync();
        Assert.Equal("running", await tab.Page.Locator(".heading .badge").InnerTextAsync());
        foreach (var key in new[] { "Enter", "Tab", "Enter" })
        {
            await tab.Page.Keyboard.PressAsync(key);
        }

        await tab.SeesAsync(".heading .badge", "cancelled");
        Assert.Contains("The run is stopped", (await run.EndAsync()).Errors);
        Assert.Equal(0, await tab.Page.Locator("main img, main b").CountAsync());
        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests, request => Assert.StartsWith(Url, request));

        var report = await tab.Page.RunAndWaitForPopupAsync(() => tab.Page.GetByText("Full report").ClickAsync());
        await report.Locator("h1", new() { HasText = Markup }).WaitForAsync();

        async Task RefreshedAsync()
        {
            var evaluations = tab.Page.Locator(".facts dd:not(.muted)").Nth(1);
            await evaluations.Filter(new() { HasNotText = await evaluations.InnerTextAsync() }).WaitForAsync();
        }
    }

    [SkippableFact]
    public async Task Many_runs_and_variables_stay_a_small_page_that_outlasts_its_server()
    {
        Fill(runs: 120, variables: 100_000);
        using var first = await StartAsync();
        await using var tab = await chromium.OpenAsync(Url);
        await tab.SeesAsync("p", "Runs 1 to 50");
        await tab.FitsAsync("many");
        await tab.Button("Older").ClickAsync();
        await tab.Button("Older").ClickAsync();
        await tab.SeesAsync("p", "Runs 101 to 120");
        await tab.Rows("Runs").Last.Locator("a").ClickAsync();
        await tab.SeesAsync("p", "The first 100 of 100,000 variables");
        await tab.SeesAsync("td", $"{Markup}[100]");
        await tab.SeesAsync(".notice", $"The run failed{Markup}");
        await tab.SeesAsync("p", $"seed {long.MaxValue}");
        Assert.InRange((await (await tab.Page.APIRequest.GetAsync($"{Url}dashboard/runs/run-0")).BodyAsync()).Length, 1, 20_000);
        Assert.Empty(tab.Errors);

        await first.SignalAsync("INT");
        (await first.EndAsync()).Quiet();
        await tab.SeesAsync(".notice", "The connection is lost");
        await tab.FitsAsync("failed");
        (await Ema.RunAsync("delete", "run-0", "--store", Store)).Quiet();
        using var second = await StartAsync();
        await tab.SeesAsync("#link", "Live");
        await tab.SeesAsync(".notice", "There is no such run");
    }

    [SkippableFact]
    public async Task A_link_from_another_page_opens_a_run_whose_last_improvement_is_that_of_its_report()
    {
        Fill(runs: 1, variables: 1, history: [new(10, 0, new(90, 0)), new(99, 0, new(50.00000000001, 0)), new(988, 0, new(50, 0))]);
        using var dashboard = await StartAsync();
        var elsewhere = _scratch.Write("wiki.html", $"<a href='{Url}#/runs/run-0'>Run</a>");
        await using var tab = await chromium.OpenAsync(new Uri(elsewhere).AbsoluteUri);

        await tab.Page.Locator("a").ClickAsync();

        await tab.SeesAsync("figure", "came after 99 evaluations, at 9.9% of the run");
        var report = await tab.Page.RunAndWaitForPopupAsync(() => tab.Page.GetByText("Full report").ClickAsync());
        await report.Locator(".facts", new() { HasText = "at 9.9%" }).WaitForAsync();
    }

    [Fact]
    public async Task A_stored_run_with_names_beyond_the_limits_is_shown_reported_and_resumed()
    {
        var name = new string('n', 5000);
        var source = new ProblemSource(name, $"minimize = '1'\n[variables]\n{name} = {{ choices = ['{name}', 'b'] }}");
        var plan = Planner.Plan(ProblemLoader.FromCatalogue("sphere"), new RunOptions { Algorithm = "de", Evaluations = 100 });
        using (var store = RunStore.Open(Store))
        {
            store.Create(
                new RunDefinition(source, plan), new RunTracker(source.Load().Problem, plan).Result("old", null, 0), onCluster: false);
        }

        var resumed = await Ema.RunAsync("resume", "old", "--store", Store, "--json", "--report", _scratch.PathOf("old.html"));

        Assert.NotNull(resumed.Says(0).Json["best"]!["variables"]![name]);
        Assert.Equal(name, (string?)(await Ema.RunAsync("show", "old", "--store", Store, "--json")).Quiet().Json["problem"]);
    }

    [Fact]
    public async Task It_starts_resumes_and_deletes_nothing_and_refuses_other_sites()
    {
        Fill(runs: 1, variables: 1);
        using var dashboard = await StartAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(Url) };

        var submission = new { problem = new { name = "sphere" } };
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.PostAsJsonAsync("api/runs", submission)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await http.PostAsync("api/runs/run-0/resume", null)).StatusCode);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await http.DeleteAsync("api/runs/run-0")).StatusCode);
        Assert.DoesNotContain("unsafe", (await http.GetAsync("")).Headers.GetValues("Content-Security-Policy").Single());
        foreach (var (header, value) in new[] { ("Host", "elsewhere.example"), ("Origin", "http://elsewhere.example") })
        {
            http.DefaultRequestHeaders.Clear();
            http.DefaultRequestHeaders.Add(header, value);
            Assert.Equal(HttpStatusCode.Forbidden, (await http.GetAsync("dashboard/runs")).StatusCode);
            Assert.Equal(HttpStatusCode.Forbidden, (await http.PostAsync("api/runs/run-0/cancel", null)).StatusCode);
        }

        Assert.Contains("it is in use", (await Ema.RunAsync("dashboard", "--http", $"{_port}")).Errors);
    }

    [SkippableFact]
    public async Task A_report_does_not_start_the_problem_s_program()
    {
        Skip.If(OperatingSystem.IsWindows(), "needs a POSIX shell");
        var (file, trace) = (_scratch.PathOf("traced.toml"), _scratch.PathOf("trace"));
        await File.WriteAllTextAsync(file, """
            minimize = "y"
            variables = { x = { min = 0, max = 1 } }
            command = { run = ["sh", "-c", "touch trace; while read l; do echo '{\"y\": 1}'; done"], outputs = ["y"] }
            """);
        var id = (await Ema.RunAsync("run", file, "--evaluations", "20", "--store", Store, "--json")).Quiet().Json["id"];
        Assert.True(File.Exists(trace));
        File.Delete(trace);
        using var dashboard = await StartAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        Assert.Contains("<title>traced", await http.GetStringAsync($"{Url}api/runs/{id}/report"));
        Assert.False(File.Exists(trace));
    }

    [SkippableFact]
    public async Task Runs_are_found_sorted_and_laid_over_each_other_and_a_front_shows_its_designs()
    {
        foreach (var (problem, algorithm) in new[] { ("zdt1", "nsga2"), ("sphere", "de"), ("sphere", "random"), ("zdt1", "ema-pareto") })
        {
            (await Ema.RunAsync("run", problem, "--algorithm", algorithm, "--evaluations", "3000", "--seed", "1", "--store", Store)).Says(
                0);
        }

        using var dashboard = await StartAsync();
        await using var tab = await chromium.OpenAsync(Url);
        await tab.Rows("Runs").First.Locator("a").ClickAsync();
        await tab.SeesAsync(".design h3", "the balanced one");
        await tab.Page.Locator(".picker").PressAsync("Home");
        await tab.SeesAsync(".design h3", "Point 1");
        await tab.FitsAsync("front");

        await tab.Page.GetByText("All runs").ClickAsync();
        foreach (var row in Enumerable.Range(0, 4))
        {
            await tab.Rows("Runs").Nth(row).GetByRole(AriaRole.Checkbox).CheckAsync();
        }

        await tab.Page.GetByLabel("Find runs").FillAsync("SPHERE");
        await tab.Rows("Runs").Nth(2).WaitForAsync(new() { State = WaitForSelectorState.Detached });
        await tab.Page.Locator("[data-sort=best]").ClickAsync();
        await tab.SeesAsync("tbody tr:last-child", "random");
        await tab.FitsAsync("found");

        await tab.Button("Compare 4 runs").ClickAsync();
        await tab.SeesAsync(".legend", "sphere, de");
        await tab.SeesAsync(".legend", "zdt1, nsga2");
        await tab.SeesAsync(".notice", "The problems differ");
        await tab.FitsAsync("compared");
        Assert.Empty(tab.Errors);
    }

    private async Task<RunningProcess> StartAsync()
    {
        var dashboard = Ema.Start("dashboard", "--store", Store, "--http", $"{_port}");
        await dashboard.UntilAsync(process => process.Output.Contains(Url, StringComparison.Ordinal));
        return dashboard;
    }

    // No problem file may name a variable like markup, so the store is written directly. The oldest run has failed.
    private void Fill(int runs, int variables, Milestone[]? history = null)
    {
        using var store = RunStore.Open(Store);
        var source = new ProblemSource("sphere", Dimension: 2);
        var problem = source.Load().Problem;
        var definition = new RunDefinition(source, Planner.Plan(problem, new RunOptions { Seed = long.MaxValue }));
        var tracker = new RunTracker(problem, definition.Plan);
        for (var i = 0; i < runs; i++)
        {
            store.Create(definition, tracker.Result($"run-{i}", null, 0), onCluster: false);
        }

        var best = new Solution { Value = 1.5, Variables = [new VariableValue(Markup, [variables], new double[variables], null)] };
        var result = tracker.Result("run-0", null, 1) with { Best = best, Evaluations = 1000 };
        Array.ForEach(history ?? [], tracker.History.AddImprovement);
        store.End(store.Claim("run-0", Owner.New(), onCluster: false), new Ending(RunState.Failed, result, tracker.History, Markup));
    }
}
