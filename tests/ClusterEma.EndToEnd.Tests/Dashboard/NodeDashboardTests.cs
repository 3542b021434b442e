using ClusterEma.Cluster.Service;
using ClusterEma.Cluster.Trust;
using ClusterEma.EndToEnd.Tests.Faults;
using ClusterEma.Problems.Sources;
using ClusterEma.Web.Client;

namespace ClusterEma.EndToEnd.Tests.Dashboard;

public sealed class NodeDashboardTests(Chromium chromium) : IClassFixture<Chromium>
{
    [SkippableFact]
    public async Task A_node_with_credentials_shows_nothing_before_its_token_and_keeps_that_out_of_urls_cookies_and_logs()
    {
        using var scratch = new Scratch();
        Credentials.Create(scratch.PathOf("secrets"));
        var credentials = Credentials.LoadClient(scratch.PathOf("secrets"));
        using var node = new TestNode { CredentialsFolder = scratch.PathOf("secrets") };
        await node.StartAsync("--threads", "1");
        var id = await SubmitAsync(node.Url, credentials, islands: 1000);
        await using var tab = await chromium.OpenAsync($"{node.Url}/#/runs/{id}");

        foreach (var wrong in new[] { "guess", "“quoted”" })
        {
            await SignInAsync(wrong);
            await tab.SeesAsync("#refusal", "not this cluster's");
        }

        await tab.FitsAsync("sign-in");
        await SignInAsync($" {credentials.Token} ");
        await tab.SeesAsync("p", "The best 100 of 1,000 islands");
        await tab.Page.ReloadAsync();
        await tab.SeesAsync("[aria-label=Islands] td", node.Address);
        await tab.Button("Cancel run").ClickAsync();
        await tab.Button("Stop the run").ClickAsync();
        await tab.SeesAsync(".heading .badge", "cancelled");
        var report = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Button("Full report").ClickAsync());
        Assert.Contains("<title>rastrigin", await File.ReadAllTextAsync(await report.PathAsync()));
        await tab.Button("Sign out").ClickAsync();

        Assert.DoesNotContain("rastrigin", await tab.Page.ContentAsync());
        Assert.Equal(0, await tab.Page.EvaluateAsync<int>("sessionStorage.length + localStorage.length"));
        Assert.Empty(await tab.Page.Context.CookiesAsync());
        Assert.DoesNotContain(credentials.Token, string.Join(' ', [.. tab.Requests, .. tab.Errors, node.Process.Errors]));
        Assert.All(tab.Errors, error => Assert.Contains("401", error));

        async Task SignInAsync(string token)
        {
            await tab.Page.Locator("#token").FillAsync(token);
            await tab.Page.Keyboard.PressAsync("Enter");
        }
    }

    [SkippableFact]
    public async Task A_worker_s_page_follows_a_run_through_the_coordinator_s_handover_and_says_what_happened()
    {
        await using var fleet = new Fleet(coordinators: 2);
        var worker = (await fleet.StartAsync(workers: 1))[0];
        await using var tab = await chromium.OpenAsync(worker.Url);
        var id = await SubmitAsync(worker.Url, null, islands: 6);
        await tab.SeesAsync(".nodes li", "of 6 islands");
        var leader = await tab.Page.Locator(".nodes .card", new() { HasText = "Coordinator" }).Locator("h3").InnerTextAsync();
        await tab.FitsAsync("cluster");

        await fleet.Coordinators.Single(node => node.Address == leader).TerminateAsync();

        await tab.SeesAsync(".notice", $"It moved from {leader} to");
        await tab.SeesAsync("[aria-label=Recoveries] td", id);
        await tab.FitsAsync("recovered");
        await tab.Rows("Recoveries").First.Locator("a").ClickAsync();
        await tab.SeesAsync("[aria-label=Recoveries] td", "resumed");
        Assert.DoesNotContain("started", await tab.Page.Locator("[aria-label=Recoveries] tbody").InnerTextAsync());
        await tab.SeesAsync("figcaption", "The best value");
        await tab.FitsAsync("recovered-run");
        Assert.All(tab.Errors, error => Assert.Contains("503", error));
    }

    private static async Task<string> SubmitAsync(string url, Credentials? credentials, int islands)
    {
        await using var client = new ClusterClient(new ClientSettings(url, credentials));
        var options = new RunOptions { Algorithm = "ema", Evaluations = 100_000_000_000, Islands = islands, MigrationInterval = 2000 };
        var problem = new ProblemSource("rastrigin", Dimension: 30, Shift: 1);
        return (await client.SubmitAsync(new Submission(RunIds.New(), problem, options), default)).Id;
    }
}
