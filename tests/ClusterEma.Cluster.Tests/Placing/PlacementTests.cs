using ClusterEma.Cluster.Placing;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Tests.Placing;

public sealed class PlacementTests
{
    private static readonly HashSet<string> Known = ["a", "b"];

    [Fact]
    public void Islands_follow_the_threads_and_neighbours_stay_together() =>
        Assert.Equal("aabbbbbb", string.Concat(Placement.Assign(8, [new("a", 1, 0), new("b", 3, 0)])!));

    [Fact]
    public void A_node_gets_no_more_islands_than_it_has_room_for()
    {
        Assert.Equal("aaaaaabb", string.Concat(Placement.Assign(8, [new("a", 1, 0), new("b", 3, 0) { Room = 2 }])!));
        Assert.Null(Placement.Assign(8, [new("a", 1, 0) { Room = 5 }, new("b", 3, 0) { Room = 2 }]));
        Assert.Null(Placement.ReasonToMove(["a", "a", "b", "b"], [new("a", 1, 0), new("b", 1, 0), new("c", 9, 0) { Room = 0 }], Known));
    }

    [Fact]
    public void A_new_run_goes_where_the_others_are_not()
    {
        Worker[] workers = [.. "abc".Select(name => new Worker($"{name}", Akka.Actor.ActorRefs.Nobody, 1, false))];
        var registry = new WorkerRegistry { Workers = workers, Memory = new MemoryQueue() };
        string[] Place(int run)
        {
            var memory = new MemoryRequest(run, new MemoryNeed(Islands: 1, 1, 1, 1, 1));
            Assert.True(new RunPlacement(registry, $"{run}", memory).TryPlace(out _));
            return registry.PlacementOf($"{run}");
        }

        Assert.Equal(["a", "b", "c"], Enumerable.Range(0, 3).SelectMany(Place).ToList());
        registry.RemoveIslands("1");
        Assert.Equal(["b"], Place(3));
    }

    [Fact]
    public void Islands_move_to_a_node_that_joins_and_away_from_one_that_leaves()
    {
        string[] current = ["a", "a", "b", "b"];
        Assert.Null(Placement.ReasonToMove(current, [new("a", 1, 0), new("b", 1, 0)], Known));
        Assert.Equal("c joined", Placement.ReasonToMove(current, [new("a", 1, 0), new("b", 1, 0), new("c", 1, 0)], Known));
        Assert.Equal("b is leaving", Placement.ReasonToMove(current, [new("a", 1, 0)], Known));
    }

    [Theory]
    [InlineData(1.3, false)]
    [InlineData(4, true)]
    public void Islands_move_away_from_a_slow_node_but_not_for_noise(double secondsOnB, bool moves)
    {
        var pace = new NodeSpeeds();
        pace.Observe("a", 1000, 1);
        pace.Observe("b", 1000, secondsOnB);
        Assert.False(pace.Conclude(now: 1));
        Assert.True(pace.Conclude(now: 5));
        Capacity[] nodes = [new("a", pace.SpeedOf("a", 5), 0), new("b", pace.SpeedOf("b", 5), 0)];
        Assert.Equal(moves, Placement.ReasonToMove(["a", "a", "b", "b"], nodes, Known) is not null);
        Assert.Equal(1, pace.SpeedOf("b", now: 1000));
    }
}
