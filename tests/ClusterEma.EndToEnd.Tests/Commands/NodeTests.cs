using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using ClusterEma.Cluster.Trust;

namespace ClusterEma.EndToEnd.Tests.Commands;

public sealed class NodeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public NodeTests() => Repository.Require(OperatingSystem.IsLinux(), "needs Linux's signals");

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_node_with_credentials_gives_the_local_result_keeps_its_token_and_ends_cleanly()
    {
        var folder = _scratch.PathOf("secrets");
        Assert.True((bool)(await Ema.RunAsync("credentials", folder, "--json")).Quiet().Json["created"]!);
        using var node = new TestNode { CredentialsFolder = folder };
        await node.StartAsync("--json");
        string[] line = ["run", "examples/pressure-vessel.toml", "--seed", "1", "--evaluations", "5000", "--islands", "3", "--json"];

        var runs = await Task.WhenAll(Ema.RunAsync(line), Ema.RunAsync([.. line, "--cluster", node.Url, "--credentials", folder]));
        var ended = (await node.TerminateAsync()).Says(0, node.Url);

        Assert.Equal(runs[0].Quiet().Repeatable, runs[1].Says(0).Repeatable);
        Assert.Empty(ended.Output);
        Assert.All(ended.Errors.TrimEnd().Split('\n'), entry => Assert.NotEmpty((string)JsonNode.Parse(entry)!["message"]!));
        Assert.DoesNotContain(Credentials.LoadClient(folder).Token, ended.Errors);
    }

    [SkippableFact]
    public async Task A_node_warns_of_its_certificates_end_and_a_client_reaches_it_after_a_renewal()
    {
        var folder = _scratch.PathOf("secrets");
        CredentialFiles.Create(folder, DateTimeOffset.UtcNow.AddDays(-800));
        using var node = new TestNode { CredentialsFolder = folder };
        await node.StartAsync();

        var renewal = (await Ema.RunAsync("credentials", folder, "--renew", "--json")).Quiet().Json;

        Assert.True((DateTimeOffset)renewal["expires"]! > DateTimeOffset.UtcNow.AddDays(800));
        (await Ema.RunAsync("status", "--cluster", node.Url, "--credentials", folder)).Says(0);
        await node.Process.SignalAsync("HUP");
        (await node.Process.EndAsync()).Says(0, "The nodes' certificate expires on");
    }

    [SkippableFact]
    public async Task A_detached_run_shows_in_the_status_and_Ctrl_C_in_a_process_that_follows_it_cancels_it()
    {
        // What configures other ASP.NET Core programs must not open a port here.
        var stray = Ports.Free();
        var url = $"http://127.0.0.1:{stray}";
        _scratch.Write("appsettings.json", $$"""{ "Kestrel": { "Endpoints": { "Stray": { "Url": "{{url}}" } } } }""");
        var launcher = Ema.With("ASPNETCORE_URLS", url).With("ASPNETCORE_PREFERHOSTINGURLS", "true")
            .With("Kestrel__Endpoints__A__Url", url);
        using var node = new TestNode { Launcher = launcher with { Folder = _scratch.Folder } };
        await node.StartAsync("--threads", "1");
        Listen(stray).Dispose();
        var ema = Ema.With("EMA_CLUSTER", node.Url);

        var detached = (await ema.RunAsync("run", "sphere", "--evaluations", "1e14", "--islands", "3", "--detach", "--json")).Says(0).Json;
        var id = (string)detached["id"]!;
        Assert.Null(detached["stop"]);

        using var follower = ema.OnTerminal().Start("resume", id);
        await follower.UntilAsync(running => running.Output.Contains("a second", StringComparison.Ordinal));
        var status = "";
        await follower.UntilAsync(async () => (status = (await ema.RunAsync("status")).Says(0).Output).Contains("3 islands: 1-3"));
        Assert.Matches($"{node.Address} +up +coordinator +1 +refused", status);

        await follower.SignalChildAsync("INT");
        var stopped = await follower.EndAsync();
        Assert.Equal(130, stopped.ExitCode);
        Assert.Contains($"`ema resume {id}`", stopped.Output);
        Assert.Equal("cancelled", (string?)(await ema.RunAsync("show", id, "--json")).Quiet().Json["state"]);
    }

    [SkippableFact]
    public async Task A_port_in_use_is_one_clear_message()
    {
        using var node = new TestNode();
        using var taken = Listen(node.HttpPort);

        node.Launch();

        (await node.Process.EndAsync()).Refused($"port {node.HttpPort} of 127.0.0.1: it is in use.");
    }

    [SkippableFact]
    public async Task Only_a_standby_with_another_store_than_the_coordinators_is_warned()
    {
        using TestNode coordinator = new(), standby = new(), astray = new();
        await coordinator.StartAsync("--threads", "1");
        await standby.StartAsync("--threads", "1", "--join", coordinator.Address, "--store", coordinator.Store);
        await astray.StartAsync("--threads", "1", "--join", coordinator.Address, "--store", astray.Store);

        var warning = $"the coordinator {coordinator.Address} does not use this node's store {astray.Store}";
        await astray.Process.UntilAsync(running => running.Errors.Contains(warning, StringComparison.Ordinal));

        Assert.DoesNotContain("this node's store", standby.Process.Errors + coordinator.Process.Errors, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("--host", "192.0.2.1")]
    [InlineData("--bind", "0.0.0.0")]
    public async Task Beyond_loopback_a_node_does_not_start_without_credentials(string option, string address)
    {
        using var node = new TestNode();

        node.Launch(option, address);

        (await node.Process.EndAsync()).Refused($"{option}: A node on {address} needs --credentials");
    }

    [SkippableFact]
    public async Task A_second_join_without_a_value_is_refused()
    {
        using var node = new TestNode();

        node.Launch("--join", node.Address, "--join");

        (await node.Process.EndAsync()).Refused("--join needs a value");
    }

    private static TcpListener Listen(int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        return listener;
    }
}
