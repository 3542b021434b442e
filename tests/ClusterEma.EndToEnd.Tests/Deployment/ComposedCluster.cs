using System.Text.Json.Nodes;
using ClusterEma.EndToEnd.Tests.Faults;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>What <c>docker compose up --scale worker=2</c> starts, without Docker. It starts when a test first needs it.</summary>
public sealed class ComposedCluster : IAsyncLifetime, IAsyncDisposable
{
    private readonly Scratch _scratch = new();
    private Task? _up;

    internal Network Network { get; } = new();

    internal List<Container> Containers { get; } = [];

    /// <summary>The containers that run <c>ema node</c>.</summary>
    internal IEnumerable<Container> Members => Containers.Where(container => container.Name is not ("setup" or "postgres"));

    /// <summary>The user's <c>ema</c>, which has the authority and the token, and the nodes whose ports are published.</summary>
    internal Launcher Client =>
        Ema.With("EMA_CREDENTIALS", _scratch.PathOf("secrets")).With("EMA_CLUSTER", string.Join(',', Members.SelectMany(UrlsOf)))
        with
        { Wrapper = Network.Inside(Network.Host) };

    internal Container this[string name] => Containers.Single(container => container.Name == name);

    public Task InitializeAsync() => Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        await using (Network)
        {
            Containers.ForEach(container => container.Dispose());
        }

        _scratch.Dispose();
    }

    Task IAsyncLifetime.DisposeAsync() => DisposeAsync().AsTask();

    internal string Read(string volume, string file) => File.ReadAllText(_scratch.PathOf($"{volume}/{file}")).Trim();

    /// <summary>The member that a status names by <paramref name="address"/>.</summary>
    internal Container At(JsonNode? address) => Members.Single(
        member => ((string)address!).Split(':')[0] is var host && (host == member.Name || host == Network.AddressOf(member.Name)));

    /// <summary>The status as <paramref name="member"/> gives it, or null while it has none.</summary>
    internal async Task<JsonNode?> StatusAsync(Container member)
    {
        var reply = await Tools.TryAsync(
        [
            .. Network.Inside(member.Name), "curl", "-fsS", "--noproxy", "*", "--max-time", "5",
            "--cacert", _scratch.PathOf("secrets/ca.pem"), "--header", $"@{_scratch.PathOf("authorization")}",
            "https://localhost:8400/api/status",
        ]);
        return reply.ExitCode == 0 ? reply.Json : null;
    }

    /// <summary>Waits for a status that meets the condition.</summary>
    internal async Task<JsonNode> UntilAsync(Container member, Func<JsonNode, bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        for (JsonNode? status; ; await Task.Delay(200))
        {
            if ((status = await StatusAsync(member)) is not null && condition(status))
            {
                return status;
            }

            if (patience.IsCancellationRequested)
            {
                Assert.Fail($"The condition never held. {member.Name} says {status}");
            }
        }
    }

    /// <summary>Returns once every member is healthy, counts all the others as up, and names the same coordinator.</summary>
    internal async Task WholeAsync()
    {
        await (_up ??= UpAsync());
        HashSet<Container> coordinators = [];
        foreach (var member in Members)
        {
            var status = await UntilAsync(member, status => status["nodes"]!.AsArray().Select(node => (string)node!["state"]!)
                .SequenceEqual(Members.Select(_ => "up")));
            coordinators.Add(CoordinatorOf(status));
            await member.HealthyAsync();
        }

        Assert.Single(coordinators);
    }

    internal Container CoordinatorOf(JsonNode status) =>
        At(status["nodes"]!.AsArray().Single(node => (bool)node!["coordinator"]!)!["address"]);

    private IEnumerable<string> UrlsOf(Container member) =>
        member.Service.Ports.Select(port => $"https://{Network.AddressOf(member.Name)}:{port.Split(':', '/')[2]}");

    private async Task UpAsync()
    {
        Tools.Require("nft", "nftables");
        Tools.Require("curl", "curl");
        Repository.Require(PostgresServer.Binaries is not null, "needs Debian's package postgresql");
        await Network.RequireAsync();

        var program = FaultSuite.IsRequested ? await Dockerfile.PublishAsync(_scratch.Folder) : Binaries;
        foreach (var (name, service) in await ComposeService.ReadAllAsync())
        {
            string[] instances = name == "worker" ? ["worker1", "worker2"] : [name];
            Containers.AddRange(instances.Select(instance => new Container(instance, service, Network, _scratch, program)));
        }

        await Network.CreateAsync(Containers.Select(container => container.Name));
        _scratch.Write("hosts", Network.Hosts);
        Directory.CreateDirectory(_scratch.PathOf("root"));
        Dictionary<Container, Task> started = [];
        Dictionary<(string, string), Task> met = [];
        await Task.WhenAll([.. Containers.Select(Start)]);

        Directory.CreateDirectory(_scratch.PathOf("secrets"));
        Array.ForEach(["ca.pem", "token"], file => _scratch.Write($"secrets/{file}", Read("credentials", file)));
        _scratch.Write("authorization", $"Authorization: Bearer {Read("credentials", "token")}");
        await Task.WhenAll(Members.Select(member => member.HealthyAsync()));

        Task Start(Container container) => started.GetValueOrDefault(container) ?? (started[container] = StartAfterAsync(
            container,
            [.. container.Service.DependsOn.Select(need => Met(need.Key, need.Value["condition"]))]));

        // One wait serves all who depend on it: a Process can lose a waiter when several arrive at once.
        Task Met(string name, string condition) =>
            met.GetValueOrDefault((name, condition)) ?? (met[(name, condition)] = MetAsync(this[name], Start(this[name]), condition));
    }

    private static async Task StartAfterAsync(Container container, Task[] needs)
    {
        await Task.WhenAll(needs);
        await container.StartAsync();
    }

    private static async Task MetAsync(Container needed, Task started, string condition)
    {
        await started;
        if (condition == "service_healthy")
        {
            await needed.HealthyAsync();
        }
        else if (condition == "service_completed_successfully")
        {
            (await needed.Process.EndAsync()).Quiet();
        }
    }
}
