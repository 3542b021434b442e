using System.Threading.Channels;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;
using ClusterEma.Web.Api;
using ClusterEma.Web.Client;
using ClusterEma.Web.Protocol;

namespace ClusterEma.Web.Tests.Client;

[Collection(nameof(ServedNode))]
public sealed class ClientTests(ServedNode node)
{
    private const long Endless = 100_000_000_000_000;

    private readonly Channel<string> _notices = Channel.CreateUnbounded<string>();

    [Fact]
    public async Task A_run_is_submitted_cancelled_resumed_and_deleted()
    {
        await using var client = new ClusterClient(Settings($"{node.Url}"));
        var id = (await client.SubmitAsync(ServedNode.Sphere(Endless), default)).Id;
        await client.WatchAsync(id, default).FirstAsync(update => update.Progress?.Best is not null);

        Assert.Contains((await client.StatusAsync(default)).Runs, run => run.Id == id);
        Assert.Equal(StoreFault.Held, (await Assert.ThrowsAsync<StoreException>(() => client.DeleteAsync(id, default))).Fault);
        var cancelled = await client.CancelAsync(id, default);
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled), (cancelled.State, cancelled.Result.Stop));
        Assert.Equal(id, Assert.Single(await client.ListAsync(1, default)).Id);

        Assert.Null((await client.ResumeAsync(id, Extension.None, default)).Result.Stop);
        await client.CancelAsync(id, default);
        await client.DeleteAsync(id, default);
        Assert.Equal(StoreFault.NotFound, (await Assert.ThrowsAsync<StoreException>(() => client.ShowAsync(id, default))).Fault);
    }

    [Fact]
    public async Task A_mistake_that_the_node_finds_keeps_its_option()
    {
        await using var client = new ClusterClient(Settings($"{node.Url}"));
        var wrong = ServedNode.Sphere(9) with { Options = new() { Parameters = new Dictionary<string, double> { ["populaton"] = 9 } } };

        var error = await Assert.ThrowsAsync<InputException>(() => client.SubmitAsync(wrong, default));

        Assert.Equal("set", error.Option);
        Assert.Contains("Did you mean 'population'?", error.Message);
    }

    [Fact]
    public async Task A_submission_that_is_too_large_is_bad_input_and_no_outage()
    {
        await using var client = new ClusterClient(Settings($"{node.Url}"));
        var large = ServedNode.Sphere(9) with { Source = new ProblemSource("p.toml", new string(' ', ApiLimits.MostRequestBytes)) };

        Assert.Contains("32 MiB", (await Assert.ThrowsAsync<InputException>(() => client.SubmitAsync(large, default))).Message);
    }

    [Fact]
    public async Task At_first_contact_a_dead_url_fails_at_once_unless_another_answers()
    {
        var dead = $"http://127.0.0.1:{Ports.Free()}";
        await using var alone = new ClusterClient(Settings(dead));
        await using var both = new ClusterClient(Settings($"{dead}, {node.Url}"));

        Assert.Contains($"Cannot reach {dead}", (await Assert.ThrowsAsync<StoreException>(() => alone.StatusAsync(default))).Message);
        Assert.Single((await both.StatusAsync(default)).Nodes);
        Assert.Equal(0, _notices.Reader.Count);
    }

    [Fact]
    public async Task A_lost_reply_neither_starts_a_second_run_nor_fails_a_deletion()
    {
        using var relay = new Relay(node.Url);
        await using var client = new ClusterClient(Settings(relay.Url));
        var before = (await client.ListAsync(1000, default)).Count;

        relay.StatusToLose = 201;
        var id = (await client.SubmitAsync(ServedNode.Sphere(1000), default)).Id;
        Assert.Null(relay.StatusToLose);
        Assert.Equal(RunState.Finished, (await client.WatchAsync(id, default).LastAsync()).State);
        Assert.Equal(before + 1, (await client.ListAsync(1000, default)).Count);

        relay.StatusToLose = 204;
        await client.DeleteAsync(id, default);
        Assert.Null(relay.StatusToLose);
        Assert.Equal(before, (await client.ListAsync(1000, default)).Count);
    }

    [Fact]
    public async Task A_watch_outlasts_a_server_that_stops_and_one_that_falls_silent()
    {
        var address = new ApiSettings("127.0.0.1", Ports.Free(), null);
        var first = await ApiServer.StartAsync(node.Runs, address);
        var id = (await node.Runs.SubmitAsync(ServedNode.Sphere(Endless), default)).Id;
        using var relay = new Relay(node.Url) { IsSilent = true };
        await using var client = new ClusterClient(Settings($"{first.Url},{relay.Url}") with { Silence = TimeSpan.FromSeconds(3) });
        await using var updates = client.WatchAsync(id, default).GetAsyncEnumerator();
        Assert.True(await updates.MoveNextAsync());
        var end = LastStateAsync();

        relay.IsSilent = false;
        await first.DisposeAsync();
        await NoticeAsync("answers again");

        relay.IsSilent = true;
        await using var second = await ApiServer.StartAsync(node.Runs, address);
        await NoticeAsync($"{relay.Url} does not answer");
        await node.Runs.CancelAsync(id, default);

        Assert.Equal(RunState.Cancelled, await end);

        async Task<RunState> LastStateAsync()
        {
            var state = updates.Current.State;
            while (await updates.MoveNextAsync())
            {
                state = updates.Current.State;
            }

            return state;
        }
    }

    [Fact]
    public async Task It_gives_up_on_a_cluster_that_stays_away()
    {
        var server = await ApiServer.StartAsync(node.Runs, new ApiSettings("127.0.0.1", Ports.Free(), null));
        await using var client = new ClusterClient(Settings($"{server.Url}") with { Patience = TimeSpan.FromMilliseconds(300) });
        await client.ListAsync(1, default);

        await server.DisposeAsync();

        Assert.Contains("Gave up", (await Assert.ThrowsAsync<StoreException>(() => client.ListAsync(1, default))).Message);
        await NoticeAsync("Trying again");
    }

    private ClientSettings Settings(string urls) => new(urls, null) { Notify = notice => _notices.Writer.TryWrite(notice) };

    private async Task NoticeAsync(string part)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        await _notices.Reader.ReadAllAsync(limit.Token).FirstAsync(notice => notice.Contains(part, StringComparison.Ordinal));
    }
}
