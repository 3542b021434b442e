using ClusterEma.Cluster.Placing;

namespace ClusterEma.Cluster.Tests.Placing;

public sealed class PlacementTests
{
    private static readonly HashSet<string> Known = ["a", "b"];

    [Fact]
    public void Islands_follow_the_threads_and_neighbours_stay_together() =>
        Assert.Equal("aabbbbbb", string.Concat(Placement.Assign(8, [new("a", 1, 0), new("b", 3, 0)])));

    [Fact]
    public void A_new_run_goes_where_the_others_are_not()
    {
        var roster = new Roster();
        Worker[] workers = [.. "abc".Select(name => new Worker($"{name}", Akka.Actor.ActorRefs.Nobody, 1, false))];
        Assert.Equal(["a", "b", "c"], Enumerable.Range(0, 3).SelectMany(run => roster.Place($"{run}", 1, workers, _ => 1)));
        roster.Vacate("1");
        Assert.Equal(["b"], roster.Place("3", 1, workers, _ => 1));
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
        var pace = new Pace();
        pace.Observe("a", 1000, 1);
        pace.Observe("b", 1000, secondsOnB);
        Assert.False(pace.Conclude(now: 1));
        Assert.True(pace.Conclude(now: 5));
        Capacity[] nodes = [new("a", pace.SpeedOf("a", 5), 0), new("b", pace.SpeedOf("b", 5), 0)];
        Assert.Equal(moves, Placement.ReasonToMove(["a", "a", "b", "b"], nodes, Known) is not null);
        Assert.Equal(1, pace.SpeedOf("b", now: 1000));
    }
}
