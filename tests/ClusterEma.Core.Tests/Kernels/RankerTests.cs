using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class RankerTests
{
    private static readonly double[] Ties = [-1, -0.0, 0, 2, double.MaxValue];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_ranking_is_a_stable_sort_by_violation_and_cost_at_every_size(bool constrained)
    {
        var random = new Random(1);
        foreach (var size in Enumerable.Range(1, 70).Concat([255, 256, 257, 600]))
        {
            var costs = Enumerable.Repeat(double.PositiveInfinity, Lanes.Padded(size)).ToArray();
            var (violations, ranking) = (costs.ToArray(), Enumerable.Range(0, size).ToArray());
            var ranker = new Ranker(costs, violations, size);
            for (var round = 0; round < 4; round++)
            {
                for (var i = 0; i < size; i++)
                {
                    var cost = random.Next(2) == 0 ? Ties[random.Next(Ties.Length)] : random.NextDouble();
                    (costs[i], violations[i]) = !constrained ? (cost, 0)
                        : random.Next(8) == 0 ? (double.PositiveInfinity, double.PositiveInfinity)
                        : (cost, random.Next(3));
                }

                ranker.Rank(ranking);
                Assert.Equal(Enumerable.Range(0, size).OrderBy(i => violations[i]).ThenBy(i => costs[i]), ranking);
            }
        }
    }
}
