using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Tests.Placing;

public sealed class RunPlacementTests
{
    [Fact]
    public void A_node_that_stays_slow_loses_islands() => Assert.Contains("slower", ReasonToMove(_ => (0.1, 1)), StringComparison.Ordinal);

    [Fact]
    public void A_slow_first_epoch_moves_nothing() => Assert.Null(ReasonToMove(epoch => (0.1, epoch == 0 ? 15 : 0.1)));

    [Fact]
    public void Epochs_too_short_to_time_move_nothing_even_with_a_pause_among_them() =>
        Assert.Null(ReasonToMove(epoch => (0.001, epoch == 500 ? 5 : 0.01)));

    private static string? ReasonToMove(Func<int, (double A, double B)> secondsOfEpoch)
    {
        var now = 0.0;
        Worker[] workers = [new("a", ActorRefs.Nobody, 1, false), new("b", ActorRefs.Nobody, 1, false)];
        var registry = new WorkerRegistry { Workers = workers, Memory = new MemoryQueue() };
        var placement = new RunPlacement(registry, "run", new MemoryRequest(1, new MemoryNeed(Islands: 4, 1, 1, 1, 4)), () => now);
        Assert.True(placement.TryPlace(out _));
        return Enumerable.Range(0, 1000).Select(secondsOfEpoch).Select(took =>
        {
            now += Math.Max(took.A, took.B);
            return placement.AfterEpoch([.. placement.Nodes.Select(node => (100L, node.Address == "a" ? took.A : took.B))]);
        }).FirstOrDefault(reason => reason is not null);
    }
}
