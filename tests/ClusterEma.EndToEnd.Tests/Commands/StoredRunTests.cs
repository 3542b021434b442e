using System.Text.Json.Nodes;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class StoredRunTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Launcher _ema;

    public StoredRunTests() => _ema = Ema.With("EMA_STORE", _scratch.PathOf("runs.db"));

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_finished_run_is_listed_shown_and_deleted()
    {
        var run = (await _ema.RunAsync("run", "sphere", "--dim", "2", "--evaluations", "1000", "--json")).Quiet();
        var id = (string)run.Json["id"]!;

        var shown = (await Ema.RunAsync("show", id, "--store", _scratch.PathOf("runs.db"), "--json")).Quiet().Json;
        Assert.All(run.Json.AsObject(), member => Assert.True(JsonNode.DeepEquals(member.Value, shown[member.Key]), member.Key));
        Assert.Equal(run.Output, (await _ema.RunAsync("resume", id, "--json")).Quiet().Output);
        Assert.Matches($"{id} +finished .* sphere .* 1,000 ", (await _ema.RunAsync("runs")).Quiet().Output);

        Assert.True((bool)(await _ema.RunAsync("delete", id, "--json")).Quiet().Json["deleted"]!);
        (await _ema.RunAsync("show", id)).Refused(id);
    }

    [SkippableFact]
    public async Task A_run_under_way_loads_no_web_server_and_is_cancelled_but_not_taken_by_another_process()
    {
        Repository.Require(OperatingSystem.IsLinux(), "needs Linux's /proc");
        using var process = _ema.Start("run", "rastrigin", "--evaluations", "1e14", "--threads", "1", "--json");
        JsonNode? listed = null;
        await process.UntilAsync(async () =>
        {
            listed = (await _ema.RunAsync("runs", "--json")).Quiet().Json.AsArray().SingleOrDefault();
            return (long?)listed?["progress"]?["evaluations"] > 0;
        });
        var id = (string)listed!["id"]!;

        var loaded = await File.ReadAllTextAsync($"/proc/{process.Id}/maps");
        Assert.Contains("Akka.dll", loaded);
        Assert.DoesNotMatch(@"Microsoft\.AspNetCore[^/\n]*\.dll|Npgsql\.dll|ClusterEma\.Web\.dll", loaded);

        (await _ema.RunAsync("resume", id)).Says(1, id);
        (await _ema.RunAsync("delete", id)).Says(1, id);
        Assert.Contains($"{id}, cancelled", (await _ema.RunAsync("cancel", id)).Quiet().Output);
        Assert.Equal("cancelled", (string?)(await process.EndAsync()).Says(130, $"`ema resume {id}`").Json["stop"]);
    }

    [Fact]
    public async Task The_store_option_beats_a_cluster_named_in_the_environment()
    {
        var ema = Ema.With("EMA_CLUSTER", $"http://127.0.0.1:{Ports.Free()}");

        (await ema.RunAsync("runs")).Says(1, "Cannot reach http://127.0.0.1:");
        Assert.Equal("There are no runs.\n", (await ema.RunAsync("runs", "--store", _scratch.PathOf("runs.db"))).Quiet().Output);
    }
}
