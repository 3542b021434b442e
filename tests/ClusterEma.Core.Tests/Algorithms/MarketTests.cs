using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Markets;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>The moves of Ghorbani and Babaei 2014, seen from outside: what is asked, given who stands where.</summary>
public sealed class MarketTests
{
    private const int Shares = 6;

    private readonly List<double[]> _ranked = [];

    [Fact]
    public void The_groups_have_the_sizes_of_the_papers_experiments()
    {
        var settings = new Settings(Ema.Info, new Dictionary<string, double> { ["population"] = 100 });
        Groups[] groups = [Groups.Of(settings, "balanced", Groupings.ByRank), Groups.Of(settings, "oscillating", Groupings.ByRank)];
        Assert.Equal([(25, 25, 50), (20, 60, 20)], groups.Select(g => (g.Elite, g.Second.Length, g.Third.Length)));
    }

    [Fact]
    public void Equation_1_puts_group_2_on_the_line_between_two_elites()
    {
        var asked = Step(Open(), first: 2);
        foreach (var point in asked.Take(2))
        {
            var r = (point[0] - _ranked[1][0]) / (_ranked[0][0] - _ranked[1][0]);
            Assert.InRange(r, 0, 1);
            Assert.All(point.Index(), x => Assert.Equal((r * _ranked[0][x.Index]) + ((1 - r) * _ranked[1][x.Index]), x.Item, 1e-9));
        }
    }

    [Fact]
    public void Equations_2_and_3_move_group_3_by_four_fifths_of_each_distance_on_average()
    {
        var market = Open(population: 4000);
        var (asked, moved, expected) = (market.Step(), 0.0, 0.0);
        for (var rank = 2000; rank < 4000; rank++)
        {
            for (var i = 0; i < Shares; i++)
            {
                var (a, b) = (_ranked[0][i] - _ranked[rank][i], _ranked[1][i] - _ranked[rank][i]);
                var step = asked[rank - 2][i] - _ranked[rank][i];
                Assert.InRange(step, 1.6 * (Math.Min(a, 0) + Math.Min(b, 0)), 1.6 * (Math.Max(a, 0) + Math.Max(b, 0)));
                (moved, expected) = (moved + (step * Math.Sign(a + b)), expected + (0.8 * Math.Abs(a + b)));
            }
        }

        Assert.Equal(1, moved / expected, 0.02);
    }

    [Fact]
    public void In_oscillation_group_2_keeps_its_total_and_group_3_changes_it_within_equation_10()
    {
        var market = Open(population: 1000);
        Step(market, first: 2);
        var asked = market.Step();
        var ratios = new List<double>();
        for (var rank = 2; rank < 1000; rank++)
        {
            var (before, after) = (_ranked[rank], asked[rank - 2]);
            var largest = 2 * (rank + 1.0) / 1000 * before.Sum(Math.Abs) * 0.1;
            if (rank < 500)
            {
                Assert.Equal(before.Sum(), after.Sum(), 1e-9);
                Assert.InRange(before.Zip(after, (x, y) => Math.Max(0, y - x)).Sum(), 0, largest);
            }
            else
            {
                ratios.Add((after.Sum() - before.Sum()) / largest);
            }
        }

        Assert.InRange(ratios.Min(), -1, -0.98);
        Assert.InRange(ratios.Max(), 0.98, 1);
    }

    [Fact]
    public void Equation_8_lowers_the_risk_in_a_straight_line() => Assert.Equal(0.1625, new Risk(0.2, 0.05).At(0.25), 1e-15);

    [Fact]
    public void One_island_takes_the_sphere_with_30_variables_below_1e_32()
    {
        foreach (var seed in new[] { 1, 2, 3 })
        {
            var options = new RunOptions { Algorithm = "ema", Islands = 1, Evaluations = 400_000, Seed = seed };
            Assert.InRange(new PlainLoop(TestProblems.Sphere(30, centre: 0), options).Result().Best!.Value, 0, 1e-32);
        }
    }

    // Two elites, half of the market in group 3, a constant risk, and bounds that widen after the opening so that nothing is clamped.
    private Dialogue Open(int population = 8)
    {
        var chosen = new Dictionary<string, double> { ["population"] = population };
        foreach (var state in new[] { "balanced", "oscillating" })
        {
            (chosen[$"{state}-group1"], chosen[$"{state}-group2"]) = (0, 0.5);
        }

        Array.ForEach(["g1-start", "g1-end", "g2-start", "g2-end"], risk => chosen[risk] = 0.1);
        var market = new Dialogue("ema", Shares, [.. chosen.Select(parameter => (parameter.Key, parameter.Value))]);
        Step(market, first: 0);
        market.Widen();
        return market;
    }

    // Answers so that the ranking stays the order of asking.
    private double[][] Step(Dialogue market, int first)
    {
        var asked = market.Step(first);
        _ranked.RemoveRange(first, _ranked.Count - first);
        _ranked.AddRange(asked);
        return asked;
    }
}
