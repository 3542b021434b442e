using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Elites;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class EliteTests
{
    [Fact]
    public void A_pool_keeps_the_best_of_each_neighbourhood_in_order()
    {
        var (pool, random) = (new ElitePool(new Box([0], [100]), 3), new Random(1));
        double[] centres = [10, 35, 60, 85];
        foreach (var x in Enumerable.Range(0, 200).Select(_ => centres[random.Next(4)] + random.Next(-3, 4)))
        {
            pool.Offer([x], new Fitness(-x, 0));
        }

        Assert.Equal([88, 63, 38], Enumerable.Range(0, pool.Count).Select(rank => pool[rank][0]));
        Assert.Equal((true, false), (pool.HasNear([70]), pool.HasNear([10])));
    }

    [Fact]
    public void Descents_win_only_by_a_lead_that_the_populations_are_not_closing()
    {
        static Pilots After(params (double Populations, double Descents)[] results)
        {
            var pilots = new Pilots();
            Array.ForEach(results, result => pilots.Review(new(result.Populations, 0), new(result.Descents, 0)));
            return pilots;
        }

        Assert.Equal((null, false), (After((5, 9)).Next, After((5, 9)).FavourDescents));
        Assert.NotNull(After((90, 9)).Next);
        Assert.True(After((90, 9), (70, 5)).FavourDescents);
        Assert.False(After((9000, 9), (70, 5)).FavourDescents);
    }

    [Fact]
    public void Islands_that_exchange_elites_solve_a_sum_with_kinks_better_than_islands_kept_apart()
    {
        double[] Values(Topology topology) =>
        [
            .. Enumerable.Range(1, 5).Select(seed =>
                new PlainLoop(Kinked(16), new() { Seed = seed, Evaluations = 30_000, Islands = 4, Topology = topology })
                    .Result().Best!.Value),
        ];

        Assert.InRange(Values(Topology.Ring).Average(), 0, Values(Topology.None).Average() - 0.01);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(24)]
    public void Both_ways_of_recombining_are_restored_exactly(int? parallel)
    {
        var options = new RunOptions
        {
            Seed = 1,
            Evaluations = 12_000,
            Islands = 3,
            MigrationInterval = 97,
            Parallel = parallel,
            Parameters = new Dictionary<string, double> { ["surrogate"] = 0 },
        };
        HashSet<string?> together = [];

        var tracker = new PlainLoop(Kinked(6), options)
        {
            AfterEpoch = (run, _) =>
            {
                together.Add(run.SearchOn(0) == run.SearchOn(1) && run.SearchOn(1) == run.SearchOn(2) ? run.SearchOn(0)?.Name : null);
                return true;
            },
        }.Run();

        Assert.Superset(new HashSet<string?> { "crossing", "hopping" }, together);
        Assert.Equal(
            tracker.History.Improvements, new PlainLoop(Kinked(6), options) { RestoresEveryEpoch = true }.Run().History.Improvements);
    }

    // Each term has a kink at every multiple of its own period, and the variables share a total.
    private static Problem Kinked(int count) => TestProblems.Of(
        [Variable.Continuous("x", 0, 10).Repeat(count)],
        (x, constraints) =>
        {
            var (cost, total) = (0.0, 0.0);
            for (var i = 0; i < count; i++)
            {
                (cost, total) = (cost + (x[i] * (1 + (0.03 * (i % 5)))) + (3 * Math.Abs(Math.Sin(x[i] * (1 + (0.07 * i))))), total + x[i]);
            }

            constraints[0] = total - (4.6 * count);
            return cost;
        },
        Sense.Minimize,
        new Constraint("total", IsEquality: true));
}
