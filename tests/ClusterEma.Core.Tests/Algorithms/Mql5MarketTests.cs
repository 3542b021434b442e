using ClusterEma.Algorithms.Markets;
using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>The operators in the listing of Dik 2025.</summary>
public sealed class Mql5MarketTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(0.5)]
    [InlineData(1)]
    public void The_decay_is_a_sigmoid(double progress) =>
        Assert.Equal(1 / (1 + Math.Exp(-10 * (progress - 0.5))), Mql5Market.Decay(progress), 1e-14);

    [Fact]
    public void The_population_is_rounded_up_to_thirds_and_the_best_third_is_asked_again_unchanged()
    {
        var market = new Dialogue("ema-mql5", 3, ("population", 7));
        var (before, after) = (market.Step(), market.Step());
        Assert.Equal(Enumerable.Range(0, 9).Select(rank => rank < 3), before.Zip(after, Enumerable.SequenceEqual));
    }

    [Fact]
    public void Group_2_copies_half_of_the_best_and_scatters_the_rest_around_the_elites_centre()
    {
        var market = new Dialogue("ema-mql5", 4000, ("population", 6));
        var (before, trader) = (market.Step(), market.Step()[2]);
        var noise = trader.Index().Where(x => x.Item != before[0][x.Index])
            .Select(x => x.Item - ((before[0][x.Index] + before[1][x.Index]) / 2)).ToArray();
        Assert.Equal(0.5, noise.Length / 4000.0, 0.03);

        // α · range · ½ · (1 − decay / 2), where the decay is 0.00673 after 6 of 10,000 evaluations.
        Dialogue.AssertUniform(-2.99, 2.99, noise);
    }

    [Fact]
    public void Without_risk_group_3_stays_or_doubles_its_distance_from_the_worst()
    {
        var market = new Dialogue("ema-mql5", 1000, ("population", 6), ("r1", 0), ("risk-alpha", 0));
        var before = market.Step();
        market.Widen();
        var fractions = Dialogue.Fractions(before[4], market.Step()[4], before[5]);
        Assert.Equal([-1, 0], fractions.Select(fraction => Math.Round(fraction, 6) + 0).Distinct().Order());
    }

    [Fact]
    public void Group_3_starts_afresh_jumps_or_opposes_with_the_listings_probabilities()
    {
        double[] Row(double value) => [.. Enumerable.Repeat(value, 40_000)];
        var row = Row(100);
        Moves.Apply(new HighRisk(Row(-100), Row(0), Row(10), 0.3, 0.6), row, Row(-1e6), Row(1e6), new Generator(1));
        foreach (var (centre, reach, part) in new[] { (5, 5, 0.3), (100, 6, 0.7 * 0.65), (300, 0.3, 0.7 * 0.35) })
        {
            var near = Array.FindAll(row, x => Math.Abs(x - centre) < 40);
            Assert.Equal(part, near.Length / 40_000.0, 0.01);
            Dialogue.AssertUniform(centre - reach, centre + reach, near);
        }
    }
}
