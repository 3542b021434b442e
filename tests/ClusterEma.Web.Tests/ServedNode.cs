using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Web.Api;

namespace ClusterEma.Web.Tests;

/// <summary>A real node on loopback, without credentials. Tests put further servers in front of it.</summary>
[CollectionDefinition(nameof(ServedNode))]
public sealed class ServedNode : IAsyncLifetime, IDisposable, ICollectionFixture<ServedNode>
{
    private readonly Scratch _scratch = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly ClusterNode _node;
    private Task _running = Task.CompletedTask;
    private ApiServer? _server;

    public ServedNode() =>
        _node = new ClusterNode(new NodeSettings("127.0.0.1", Ports.Free(), [], _scratch.PathOf("runs.db"), null, false, 1), _ => { });

    public Uri Url => _server!.Url;

    internal IRunService Runs => _node.Runs;

    public async Task InitializeAsync()
    {
        _server = await ApiServer.StartAsync(Runs, new ApiSettings("127.0.0.1", 0, null) { IsReady = () => _node.IsReady });
        _running = _node.RunAsync(_stop.Token);
        await Wait.UntilAsync(() => _node.IsReady || _running.IsCompleted);
        Assert.False(_running.IsCompleted, $"The node ended: {_running.Exception}");
    }

    public async Task DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        await _server!.DisposeAsync();
    }

    public void Dispose()
    {
        _stop.Dispose();
        _scratch.Dispose();
    }

    internal static Submission Sphere(long evaluations) =>
        new(RunIds.New(), new ProblemSource("sphere", Dimension: 3), new RunOptions { Evaluations = evaluations, Seed = 1, Islands = 2 });
}
