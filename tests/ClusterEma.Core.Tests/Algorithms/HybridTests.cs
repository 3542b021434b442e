using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Genetics;
using ClusterEma.Algorithms.Markets;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>The operators of Jafari et al. 2020 and Salim et al. 2024.</summary>
public sealed class HybridTests
{
    [Theory]
    [InlineData(4, new[] { 2, 4, 6, 8 }, new[] { 3, 5, 7, 9 })]
    [InlineData(2, new[] { 2, 4 }, new[] { 3, 5, 6, 7, 8, 9 })]
    [InlineData(6, new[] { 2, 4, 6, 7, 8, 9 }, new[] { 3, 5 })]
    public void Ranks_are_dealt_alternately_until_a_group_is_full(int size, int[] second, int[] third)
    {
        var groups = Groupings.Alternately(10, 2, size);
        Assert.Equal([second, third], [groups.Second, groups.Third]);
    }

    [Theory]
    [InlineData("ema-sce")]
    [InlineData("ema-sce-qb")]
    public void Every_other_shareholder_below_the_elite_keeps_its_total_in_oscillation(string name)
    {
        var market = new Dialogue(name, 6);
        var opening = market.Step();
        market.Widen();
        double[][] ranked = [.. opening[..12], .. market.Step(12)];
        var kept = market.Step(10).Select((point, i) => Math.Abs(point.Sum() - ranked[10 + i].Sum()) < 1e-9);
        Assert.Equal(Enumerable.Range(0, 40).Select(i => i % 2 == 0), kept);
    }

    [Theory]
    [InlineData("ema-qb", 0.8)]
    [InlineData("ema-sce-qb", 0.8)]
    [InlineData("ema-sce", 0)]
    public void Equation_10_pulls_all_of_group_3_towards_the_queen(string name, double pull)
    {
        var market = new Dialogue(name, 2000, ("population", 200), ("balanced-group1", 0.5), ("balanced-group2", 0));
        var before = market.Step();
        market.Widen();

        // The points are independent, so a step's regression on the queen is its coefficient: 0.8 where she is followed, else 0.
        var pulls = market.Step().Select((after, i) =>
            after.Select((x, j) => (x - before[100 + i][j]) * before[0][j]).Sum() / before[0].Sum(x => x * x));
        Assert.InRange(pulls.Count(found => Math.Abs(found - pull) < 0.3), pull > 0 ? 100 : 90, 100);
    }

    [Fact]
    public void A_round_of_emga_is_two_markets_and_then_a_whole_generation()
    {
        var market = new Dialogue("emga", 3, ("population", 100));
        Assert.Equal([100, 75, 80, 100, 75, 80, 100], Enumerable.Range(0, 7).Select(_ => market.Step().Length));
    }

    [Fact]
    public void The_elite_of_emga_survives_a_generation_of_worse_children()
    {
        var market = new Dialogue("emga", 3, ("population", 8), ("mutation", 1));
        var elite = market.Step();
        Array.ForEach([10, 20, 30], cost => market.Step(cost));
        var fractions = Dialogue.Fractions(elite[0], market.Step()[0], elite[1]);
        Assert.All(fractions, fraction => Assert.Equal(fractions[0], fraction, 1e-9));
    }

    [Fact]
    public void The_better_half_of_parents_and_children_survives()
    {
        var box = new Box([0], [1]);
        var settings = new Settings(GeneticAlgorithm.Ga, new Dictionary<string, double> { ["population"] = 4, ["mutation"] = 1 });
        var (members, random) = (new Population(box, 4), new Generator(1));
        var breeding = Breeding.ByTournament(new AlgorithmSetup(box, settings, 1, new Horizon(8)));
        members.Scatter(random);
        members.Rank(0, [new(-3, 0), new(4, 0), new(-9, 1), Fitness.Failed]);
        var parents = Points();
        breeding.Breed(members, random);
        var children = Points();
        members.Rank(0, [new(-9, 2), new(4.5, 0), Fitness.Failed, new(-5, 0)]);
        breeding.KeepBetterHalf(members);
        Assert.Equal([children[3], parents[0], parents[1], children[1]], Points());

        double[] Points() => [.. Enumerable.Range(0, 4).Select(rank => members[rank][0])];
    }

    [Fact]
    public void Of_the_children_84_percent_have_two_parents_and_of_their_genes_2_percent_mutate()
    {
        var ga = new Dialogue("ga", 50, ("population", 1000), ("blend", 0));
        var owners = ga.Step().SelectMany((parent, i) => parent.Select(gene => (gene, i))).ToDictionary();
        var children = Array.ConvertAll(ga.Step(), child => Array.ConvertAll(child, gene => owners.GetValueOrDefault(gene, -1)));
        Assert.Equal(0.02, children.SelectMany(child => child).Count(owner => owner < 0) / 50_000.0, 0.003);
        Assert.Equal(0.84, children.Count(child => child.Where(owner => owner >= 0).Distinct().Count() == 2) / 1000.0, 0.04);

        // The better of two ranks is on average a third of the way down.
        Assert.Equal(333, children.SelectMany(child => child).Where(owner => owner >= 0).Average(), 25.0);
    }

    [Fact]
    public void A_blend_with_the_queen_reaches_half_the_distance_beyond_either_parent()
    {
        var qb = new Dialogue("qb", 1000, ("population", 4), ("crossover", 1), ("mutation", 0));
        var parents = qb.Step();
        qb.Widen();
        Dialogue.AssertUniform(-0.5, 1.5, Dialogue.Fractions(parents[2], qb.Step()[2], parents[0]));
    }

    [Fact]
    public void The_children_of_the_worst_fifth_of_the_hive_mutate_strongly()
    {
        var qb = new Dialogue("qb", 2000, ("population", 10), ("blend", 0));
        var parents = qb.Step();
        Assert.All(qb.Step().Index(), child => Assert.Equal(
            child.Index < 8 ? 0.02 : 0.6,
            child.Item.Where((x, j) => x != parents[0][j] && x != parents[child.Index][j]).Count() / 2000.0, 0.04));
    }
}
