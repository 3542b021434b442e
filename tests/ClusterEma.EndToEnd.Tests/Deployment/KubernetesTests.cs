using System.Diagnostics;
using System.Text.Json.Nodes;
using ClusterEma.EndToEnd.Tests.Faults;
using Xunit.Abstractions;

namespace ClusterEma.EndToEnd.Tests.Deployment;

/// <summary>A real API server and its controllers turn the manifests into pods. This class stands in for the kubelet and for DNS.</summary>
[Collection(FaultSuite.Name)]
[Trait("Category", FaultSuite.OnRequest)]
public sealed class KubernetesTests : IAsyncLifetime, IAsyncDisposable
{
    private static readonly string[] Places = ["coordinator", "replacement", "worker0", "worker1", "worker2"];
    private static readonly string[] Secrets = ["ca.pem", "node.pem", "node.key", "token"];

    private readonly Scratch _scratch = new();
    private readonly Network _network = new();
    private readonly Dictionary<string, (Pod Pod, Container Container)> _running = [];
    private readonly KubernetesServer _server;
    private readonly ITestOutputHelper _output;

    public KubernetesTests(ITestOutputHelper output) => (_server, _output) = (new(_network, _scratch), output);

    // Both addresses that the coordinator's service leads to in the course of a test.
    private Launcher Client => Ema.With("EMA_CREDENTIALS", _scratch.PathOf("secrets"))
        .With("EMA_CLUSTER", string.Join(',', Places[..2].Select(place => $"https://{_network.AddressOf(place)}:8400")))
        with
    { Wrapper = _network.Inside(Network.Host) };

    public Task InitializeAsync() => Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        await using (_network)
        {
            foreach (var (_, container) in _running.Values)
            {
                _output.WriteLine($"{container.Name}:\n{container.Log}");
                container.Dispose();
            }

            _server.Dispose();
        }

        _scratch.Dispose();
    }

    Task IAsyncLifetime.DisposeAsync() => DisposeAsync().AsTask();

    [SkippableFact]
    public async Task The_pods_form_a_cluster_that_gives_the_local_result_and_refuses_programs()
    {
        await ApplyAsync(allowsCode: false);
        using var program = new CountedProgram();
        string[] run = ["run", "examples/pressure-vessel.toml", "--islands", "10", "--evaluations", "50000", "--seed", "3", "--json"];
        var workers = await _server.PodsAsync("worker", 2);

        await StartAsync("worker0", workers[0]);
        await UntilAsync("worker0", "livenessProbe");
        Assert.False(await PassesAsync("worker0", "readinessProbe"));
        await StartAsync("worker1", workers[1]);
        await StartAsync("coordinator", (await _server.PodsAsync("coordinator", 1))[0]);
        await ReadyAsync("coordinator", "worker0", "worker1");

        var nodes = (await Client.RunAsync("status", "--json")).Quiet().Json["nodes"]!.AsArray();
        Assert.Equal([1, 2, 2], nodes.Select(node => (int)node!["threads"]!).Order());
        Assert.Equal((await Ema.RunAsync(run)).Quiet().Repeatable, (await Client.RunAsync(run)).Quiet().Repeatable);
        (await Client.RunAsync("run", program.Problem)).Refused("without --allow-code");
    }

    [SkippableFact]
    public async Task A_run_of_a_program_outlasts_scaling_an_eviction_and_a_coordinator_that_returns_at_another_address()
    {
        await ApplyAsync(allowsCode: true);
        using var program = new CountedProgram();
        var folder = Path.GetDirectoryName(program.Problem)!;
        await Tools.RunAsync("chmod", "a+rwx", folder);
        string[] run = ["run", program.Problem, "--evaluations", "300", "--seed", "1", "--json"];
        var (coordinator, workers) = ((await _server.PodsAsync("coordinator", 1))[0], await _server.PodsAsync("worker", 2));
        await StartAsync("coordinator", coordinator, folder);
        await StartAsync("worker0", workers[0], folder);
        await StartAsync("worker1", workers[1], folder);
        await ReadyAsync("coordinator", "worker0", "worker1");

        using var client = Client.Start(run);
        await client.UntilAsync(_ => program.Calls.Length >= 30);
        File.WriteAllText(program.PathOf("hold"), "");
        await client.UntilAsync(_ => File.Exists(program.PathOf("held")));
        await _server.RunAsync("scale", "deployment/ema-worker", "--replicas=3");
        var added = (await _server.PodsAsync("worker", 3)).Single(
            pod => _running.Values.All(other => other.Pod.Name != $"{pod["metadata"]!["name"]}"));
        await StartAsync("worker2", added, folder);
        await ReadyAsync("worker2");
        await EvictAsync("worker0");
        await EvictAsync("coordinator");
        await StartAsync("replacement", coordinator, folder);
        program.Release();

        var outcome = (await client.EndAsync()).Says(0);
        await ReadyAsync("replacement", "worker1", "worker2");
        Assert.Equal((await Ema.RunAsync(run)).Repeatable, outcome.Repeatable);
    }

    private async Task ApplyAsync(bool allowsCode)
    {
        FaultSuite.RequireRequest();
        KubernetesServer.Require();
        Tools.Require("curl", "curl");
        await Network.RequireAsync();
        await _network.CreateAsync(Places);
        _scratch.Write("hosts", _network.Hosts);
        Directory.CreateDirectory(_scratch.PathOf("root"));
        await Tools.RunAsync("cp", "--recursive", Repository.PathOf("deploy/kubernetes"), _scratch.Folder);
        if (allowsCode)
        {
            await Tools.RunAsync("sed", "--in-place", "s/^# components:/components:/", _scratch.PathOf("kubernetes/kustomization.yaml"));
        }

        await _server.StartAsync();
        await _server.RunAsync("label", "namespace", "default", "pod-security.kubernetes.io/enforce=restricted");
        (await Ema.RunAsync("credentials", _scratch.PathOf("secrets"))).Quiet();
        var files = string.Join(',', Secrets.Select(file => _scratch.PathOf($"secrets/{file}")));
        await _server.RunAsync("create", "secret", "generic", "ema-credentials", $"--from-file={files}");
        await _server.RunAsync("apply", "--validate=strict", "--kustomize", _scratch.PathOf("kubernetes"));
    }

    private async Task StartAsync(string place, JsonNode manifest, params string[] sharedFolders)
    {
        var pod = new Pod(manifest, _network.AddressOf(place));
        List<string> volumes = [];
        foreach (var mount in pod.Container["volumeMounts"]!.AsArray())
        {
            var folder = await ProvideAsync(place, pod.Volume(mount!["name"]), $"{pod.Spec["securityContext"]!["fsGroup"]}");
            volumes.Add($"{folder}:{mount["mountPath"]}:{((bool?)mount["readOnly"] == true ? "ro" : "rw")}");
        }

        if (pod.Spec["subdomain"] is { } domain)
        {
            _scratch.Write("hosts", $"{_network.Hosts}{_network.AddressOf(place)} {pod.Spec["hostname"]}.{domain}\n");
        }

        var service = new ComposeService
        {
            Command = pod.Arguments.ToList<object>(),
            Environment = pod.Environment,
            Volumes = [.. volumes, .. sharedFolders.Select(folder => $"{folder}:{folder}:rw")],
        };
        _running[place] = (pod, new Container(place, service, _network, _scratch, Binaries));
        await _running[place].Container.StartAsync();
    }

    // A volume belongs to root and the pod's group. A claim outlives its pod, and a secret's files are links into a hidden folder.
    private async Task<string> ProvideAsync(string place, JsonNode volume, string group)
    {
        var folder = _scratch.PathOf($"{volume["persistentVolumeClaim"]?["claimName"] ?? $"{place}-{volume["name"]}"}");
        await Tools.RunAsync("install", "--directory", "--group", group, "--mode", "2770", folder);
        if (volume["secret"] is { } secret)
        {
            var data = (await _server.RunAsync("get", "secret", $"{secret["secretName"]}", "--output=json")).Json["data"]!;
            Directory.CreateDirectory(Path.Combine(folder, "..data"));
            foreach (var item in secret["items"]!.AsArray())
            {
                var target = $"..data/{item!["path"]}";
                File.WriteAllBytes(Path.Combine(folder, target), Convert.FromBase64String($"{data[$"{item["key"]}"]}"));
                await Tools.RunAsync("chmod", Convert.ToString((int)secret["defaultMode"]!, 8), Path.Combine(folder, target));
                File.CreateSymbolicLink(Path.Combine(folder, $"{item["path"]}"), target);
            }
        }

        return folder;
    }

    private async Task EvictAsync(string place)
    {
        var (pod, container) = _running[place];
        var clock = Stopwatch.StartNew();
        await container.Process.SignalChildAsync("TERM");
        (await container.Process.EndAsync()).Says(0, "Stopped.");
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, (int)pod.Spec["terminationGracePeriodSeconds"]!);
    }

    // A kubelet checks no certificate either.
    private async Task<bool> PassesAsync(string place, string probe)
    {
        string[] curl = [.. _network.Inside(Network.Host), "curl", "-fsS", "--noproxy", "*", "--insecure"];
        return (await Tools.TryAsync([.. curl, _running[place].Pod.UrlOf(probe)])).ExitCode == 0;
    }

    private Task UntilAsync(string place, string probe) => _running[place].Container.Process.UntilAsync(async () =>
    {
        await Task.Delay(400);
        return await PassesAsync(place, probe);
    });

    private Task ReadyAsync(params string[] places) => Task.WhenAll(places.Select(place => UntilAsync(place, "readinessProbe")));
}
