using System.Net;
using System.Text;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage;
using ClusterEma.Web.Client;

namespace ClusterEma.EndToEnd.Tests.Faults;

/// <summary>Processes whose heap has a hard limit, as in a container.</summary>
[Collection(FaultSuite.Name)]
public sealed class MemoryTests
{
    private const string Refusal = "10,000,000 variables need about";

    [Theory]
    [InlineData("run rastrigin")]
    [InlineData("run hilly --shift 1")]
    [InlineData("run cec2017-f30 --shift 1")]
    [InlineData("eval sphere --at {}")]
    public async Task Too_many_variables_are_refused_before_they_take_any_memory(string line) =>
        (await Within(256).RunAsync([.. line.Split(' '), "--dim", "10000000"])).Refused("--dim", Refusal, "there are 268 MB");

    [Theory]
    [InlineData("min = 0, max = 1, count = 10000000", "large.toml:3:")]
    [InlineData("min = 0, max = 9, integer = true, count = 2000000", "2,000,000 variables need about")]
    public async Task A_problem_file_with_too_many_variables_is_refused(string variable, string message)
    {
        using var scratch = new Scratch();
        await File.WriteAllTextAsync(scratch.PathOf("large.toml"), $"minimize = \"x[1]\"\n[variables]\nx = {{ {variable} }}\n");
        (await Within(256).RunAsync("run", scratch.PathOf("large.toml"))).Refused(message, "there are 268 MB");
    }

    [Fact]
    public async Task A_study_refuses_what_cannot_fit_and_gives_runs_that_fit_one_at_a_time_their_turns()
    {
        using var scratch = new Scratch();
        string[] study = ["study", "--problems", "sphere", "--algorithms", "ema", "--runs", "4", "--evaluations", "200", "--threads", "4"];
        (await Within(128).RunAsync([.. study, "--dim", "10000000", "--out", scratch.PathOf("refused")])).Refused(Refusal);
        (await Within(128).RunAsync([.. study, "--dim", "150000", "--out", scratch.PathOf("done")])).Says(0);
    }

    [SkippableFact]
    public async Task Runs_wait_for_memory_on_unequal_nodes_and_across_a_restart_and_end_as_they_do_alone()
    {
        FaultSuite.RequireSignals();
        using var coordinator = new TestNode { Launcher = Within(256) };
        using var worker = new TestNode { Launcher = Within(192) };
        await coordinator.StartAsync("--threads", "1");
        await worker.StartAsync("--threads", "4", "--join", coordinator.Address);
        await using var client = new ClusterClient(new ClientSettings(coordinator.Url, null));
        Task UntilAsync(Func<ClusterStatus, bool> condition) => coordinator.Process.UntilAsync(async () =>
        {
            await Task.Delay(100);
            return condition(await client.StatusAsync(default));
        });

        await UntilAsync(status => status.Nodes.Count(node => node.State == "up") == 2);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var huge = new StringContent("""{"problem": {"name": "sphere", "dim": 10000000}}""", Encoding.UTF8, "application/json");
        using var refused = await http.PostAsync($"{coordinator.Url}/api/runs", huge);
        Assert.Equal(HttpStatusCode.BadRequest, refused.StatusCode);
        Assert.Contains(Refusal, await refused.Content.ReadAsStringAsync(), StringComparison.Ordinal);

        // By its threads the worker would get three of the four islands, but it has memory for one.
        var options = new RunOptions { Algorithm = "ema", Seed = 1, Islands = 4, MigrationInterval = 100, Evaluations = 1200 };
        var endless = options with { Evaluations = 1_000_000_000 };
        await client.SubmitAsync(new Submission("endless", new ProblemSource("rastrigin", Dimension: 50_000), endless), default);
        await UntilAsync(status => status.Runs is [{ Evaluations: > 0 }]);
        Assert.Single((await client.StatusAsync(default)).Runs[0].Islands, worker.Address);
        string[] ids = [.. Enumerable.Range(1, 6).Select(number => $"run-{number}")];
        foreach (var id in ids)
        {
            await client.SubmitAsync(new Submission(id, new ProblemSource("rastrigin", Dimension: 25_000), options), default);
        }

        bool AllWait(ClusterStatus status)
        {
            var log = coordinator.Process.Errors;
            Assert.False(log.Contains(": finished", StringComparison.Ordinal) || log.Contains(": failed", StringComparison.Ordinal), log);
            return status.Runs is [{ Islands.Count: > 0 }, _, ..] && status.Runs.Count(run => run.Waiting is not null) == 6;
        }

        await UntilAsync(AllWait);
        Assert.Matches("run-6 +waiting", (await Ema.RunAsync("runs", "--cluster", coordinator.Url)).Output);
        await coordinator.KillAsync();
        await coordinator.StartAsync("--threads", "1");
        await UntilAsync(AllWait);
        Assert.Equal(RunState.Cancelled, (await client.CancelAsync(ids[2], default)).State);
        Assert.Equal(RunState.Cancelled, (await client.CancelAsync("endless", default)).State);

        await UntilAsync(status => status.Runs.Count == 0);
        var alone = await Optimizer.RunAsync(ProblemLoader.FromCatalogue("rastrigin", 25_000), options);
        foreach (var id in ids.Except([ids[2]]))
        {
            var run = await client.ShowAsync(id, default);
            Assert.Equal((RunState.Finished, null), (run.State, run.Error));
            Assert.Equal(alone.Fingerprint(), run.Result.Fingerprint());
        }
    }

    private static Launcher Within(int mebibytes) => Ema.With("DOTNET_GCHeapHardLimit", $"0x{(long)mebibytes << 20:x}");
}
