using System.Collections.Concurrent;
using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Tests.Islands;

public sealed class MigrationTests
{
    [Theory]
    [InlineData(Topology.Ring, 4, "3 | 0 | 1 | 2")]
    [InlineData(Topology.Ring, 1, "")]
    [InlineData(Topology.Star, 4, "1 2 3 | 0 | 0 | 0")]
    [InlineData(Topology.Full, 3, "1 2 | 0 2 | 0 1")]
    [InlineData(Topology.None, 3, " |  | ")]
    [InlineData(Topology.Torus, 6, "1 2 3 | 0 2 4 | 0 1 5 | 0 4 5 | 1 3 5 | 2 3 4")]
    [InlineData(Topology.Torus, 9, "1 2 3 6 | 0 2 4 7 | 0 1 5 8 | 0 4 5 6 | 1 3 5 7 | 2 3 4 8 | 0 3 7 8 | 1 4 6 8 | 2 5 6 7")]
    public async Task Each_island_receives_the_migrants_of_its_neighbours_and_of_nobody_else(Topology topology, int islands, string sources)
    {
        var deliveries = await DeliveriesAsync(topology, islands);
        foreach (var epoch in Enumerable.Range(1, 9))
        {
            var received = Enumerable.Range(0, islands)
                .Select(to => deliveries.Where(d => d.Epoch == epoch && d.To == to).Select(d => d.From).Order());
            Assert.Equal(sources, string.Join(" | ", received.Select(from => string.Join(' ', from))));
        }
    }

    [Fact]
    public async Task The_random_topology_gives_each_island_one_new_destination_per_epoch_from_the_seed()
    {
        var deliveries = await DeliveriesAsync(Topology.Random, 5);
        Assert.Equal(9 * 5, deliveries.Count);
        Assert.Equal(9 * 5, deliveries.DistinctBy(d => (d.Epoch, d.From)).Count());
        Assert.DoesNotContain(deliveries, d => d.From == d.To);
        Assert.InRange(deliveries.DistinctBy(d => (d.From, d.To)).Count(), 12, 20);
        Assert.Equal(deliveries, await DeliveriesAsync(Topology.Random, 5));
    }

    private static async Task<List<(long Epoch, int From, int To)>> DeliveriesAsync(Topology topology, int islands)
    {
        var problem = TestProblems.Sphere(3);
        var options = new RunOptions
        {
            Algorithm = "ema",
            Seed = 1,
            Topology = topology,
            Islands = islands,
            MigrationInterval = 100,
            Evaluations = 1000 * islands,
        };
        var plan = Planner.Plan(problem, options);
        var (sent, numbers) = (new ConcurrentBag<(Migrants Migrants, IActorRef To)>(), new ConcurrentDictionary<IActorRef, int>());
        void Record(IActorRef recipient, object message)
        {
            if (message is Migrants migrants)
            {
                sent.Add((migrants, recipient));
            }
            else if (message is IslandPlaced placed)
            {
                numbers[placed.Actor] = placed.Island;
            }

            recipient.Tell(message);
        }

        await using var engine = new LocalEngine(2, new CoordinatorContext(new WorkerRegistry(), Record));
        await engine.RunAsync(problem, plan, null, default);
        Assert.All(sent, delivery => Assert.Equal(2, delivery.Migrants.Members.Length));
        return [.. sent.Select(delivery => (delivery.Migrants.Epoch, delivery.Migrants.Source, numbers[delivery.To])).Distinct().Order()];
    }
}
