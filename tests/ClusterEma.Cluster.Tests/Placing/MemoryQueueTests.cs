using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Tests.Placing;

public sealed class MemoryQueueTests
{
    private const long Megabyte = 1_000_000;

    private static readonly Worker Own = new("own", ActorRefs.Nobody, 1, false) { IsCoordinator = true };

    private readonly WorkerRegistry _registry = new() { Workers = [Own], Memory = new MemoryQueue(1000 * Megabyte) };
    private int _runs;

    [Fact]
    public void A_run_alone_may_take_all_the_memory_and_several_four_fifths()
    {
        var (whole, first, second, third) = (Run(1000), Run(400), Run(400), Run(1));
        Assert.Null(WaitingOf(whole));
        whole.Release();
        Assert.Null(WaitingOf(first));
        Assert.Null(WaitingOf(second));
        Assert.Equal("It needs about 1 MB of memory, which other runs are using. It is next.", WaitingOf(third));
    }

    [Fact]
    public void Runs_start_in_their_order_but_a_small_one_and_one_that_only_moves_go_ahead()
    {
        var (large, running, medium, small) = (Run(700), Run(300), Run(200), Run(100));
        Assert.Null(WaitingOf(running));
        Assert.EndsWith("It is next.", WaitingOf(large), StringComparison.Ordinal);
        Assert.EndsWith("1 run waits before it.", WaitingOf(medium), StringComparison.Ordinal);
        Assert.Null(WaitingOf(small));
        Assert.Null(WaitingOf(running));
        running.Release();
        Assert.NotNull(WaitingOf(medium));
        Assert.Null(WaitingOf(large));
    }

    [Fact]
    public void Runs_that_were_taken_up_before_any_node_was_known_keep_their_order()
    {
        var (first, second) = (Run(500), Run(500));
        _registry.Workers = [];
        Assert.Equal(("No node is up.", "No node is up."), (WaitingOf(first), WaitingOf(second)));
        _registry.Workers = [Own];
        Assert.NotNull(WaitingOf(second));
        Assert.Null(WaitingOf(first));
    }

    [Fact]
    public void A_run_that_is_too_large_for_the_nodes_that_are_left_waits_for_another_and_holds_up_nobody()
    {
        var (large, later) = (Run(coordinator: 600, island: 300, islands: 2), Run(500));
        _registry.Workers = [Own, Other("small", 800)];
        Assert.StartsWith("The nodes have memory for 1 of the run's islands, and it has 2.", WaitingOf(large), StringComparison.Ordinal);
        Assert.Null(WaitingOf(later));
        later.Release();
        _registry.Workers = [Own, Other("small", 800), Other("large", 1900)];
        Assert.Null(WaitingOf(large));
        Assert.Equal(["own", "large"], large.Nodes.Select(node => node.Address));
    }

    [Fact]
    public void However_runs_come_and_go_no_node_is_overfilled_and_every_run_gets_its_turn()
    {
        var waits = 0;
        foreach (var random in Enumerable.Range(0, 200).Select(seed => new Random(seed)))
        {
            _registry.Workers = [Own, .. Enumerable.Range(0, random.Next(4)).Select(i => Other($"{i}", random.Next(20, 2000)))];
            var waiting = Enumerable.Range(0, 12).Select(_ => Run(random.Next(1, 500), random.Next(1, 100), random.Next(1, 6))).ToList();
            var running = new List<RunPlacement>();
            while (waiting.Count + running.Count > 0)
            {
                running.AddRange(waiting.Where(run => WaitingOf(run) is null));
                waiting.RemoveAll(running.Contains);
                waits += waiting.Count;
                foreach (var node in _registry.Workers)
                {
                    var bytes = running.Select(run => run.BytesOn(node)).Where(part => part > 0).ToList();
                    Assert.InRange(bytes.Sum(), 0, (node.IsCoordinator ? 1000 * Megabyte : node.Memory) * (bytes.Count > 1 ? 0.8 : 1));
                }

                Assert.NotEmpty(running);
                var ended = running[random.Next(running.Count)];
                ended.Release();
                running.Remove(ended);
            }
        }

        Assert.True(waits > 1000, $"{waits}");
    }

    private static Worker Other(string address, long megabytes) =>
        new(address, ActorRefs.Nobody, 1, false) { Memory = megabytes * Megabyte };

    private static string? WaitingOf(RunPlacement run) => run.TryPlace(out var waiting) ? null : waiting;

    private RunPlacement Run(long megabytes) => Run(0, megabytes, 1);

    private RunPlacement Run(long coordinator, long island, int islands)
    {
        var need = new MemoryNeed(islands, coordinator * Megabyte, 0, island * Megabyte, islands * island * Megabyte);
        return new RunPlacement(_registry, $"{++_runs}", new MemoryRequest(_runs, need));
    }
}
