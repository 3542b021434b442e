using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>Leaves every island its even share of each epoch.</summary>
internal sealed class EvenSplit : Scheduler
{
    public static SchedulerInfo Info { get; } = new("even split", _ => new EvenSplit());

    public override void Review(IReadOnlyList<IslandWork> work, SearchStanding standing)
    {
    }

    public override IslandOrder[] Orders(long[] shares) => Array.ConvertAll(shares, share => new IslandOrder(share));

    public override SearchName? SearchOn(int island) => null;

    public override void Persist(Archive archive)
    {
    }
}
