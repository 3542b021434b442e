using Akka.Actor;
using Akka.Cluster;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Tests.Hosting;

[CollectionDefinition(nameof(LostWorkerTests), DisableParallelization = true)]
[Collection(nameof(LostWorkerTests))]
public sealed class LostWorkerTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly List<NodeSystem> _nodes = [];

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => Task.WhenAll(_nodes.Select(node => node.DisposeAsync().AsTask()));

    public void Dispose() => _scratch.Dispose();

    // The later victims have reported the earlier ones unreachable, and the newcomer has seen neither.
    [Fact]
    public async Task The_coordinator_stays_up_while_workers_die_one_after_another_and_a_new_one_comes()
    {
        using var store = RunStore.Open(_scratch.PathOf("runs.db"));
        var coordinator = Start(store);
        await Wait.UntilAsync(() => coordinator.Cluster.SelfMember.Status == MemberStatus.Up);
        NodeSystem[] workers = [.. Enumerable.Range(0, 5).Select(_ => Start(null))];
        await Wait.UntilAsync(() => _nodes.All(node => Up(node).Count() == _nodes.Count));

        foreach (var worker in workers)
        {
            // Without its coordinated shutdown a system just falls silent.
            _ = worker.Cluster.System.Terminate();
            await Task.Delay(TimeSpan.FromSeconds(2));
        }

        await Wait.UntilAsync(() => coordinator.IsDead || !Up(coordinator).Contains(workers[^1].Cluster.SelfAddress)
            || coordinator.Cluster.State.Unreachable.Any(member => member.Address == workers[^1].Cluster.SelfAddress));
        Address[] left = [coordinator.Cluster.SelfAddress, Start(null).Cluster.SelfAddress];
        await Wait.UntilAsync(() => coordinator.IsDead || Up(coordinator).ToHashSet().SetEquals(left));

        Assert.False(coordinator.IsDead);
    }

    private static IEnumerable<Address> Up(NodeSystem node) =>
        node.Cluster.State.Members.Where(member => member.Status == MemberStatus.Up).Select(member => member.Address);

    private NodeSystem Start(RunStore? store)
    {
        var settings = new NodeSettings("127.0.0.1", 0, ["127.0.0.1:0"], store?.Location, null, AllowCode: false, Threads: 1);
        _nodes.Add(new NodeSystem(settings, null, store, new(), _ => { }));
        _nodes[^1].Cluster.Join(_nodes[0].Cluster.SelfAddress);
        return _nodes[^1];
    }
}
