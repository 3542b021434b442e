using ClusterEma.Algorithms.Markets;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>The equations of Emami 2021.</summary>
public sealed class StockExchangeTests
{
    [Fact]
    public void Equation_6_deals_by_the_lead_over_the_worst_also_for_negative_values() =>
        Assert.Equal([0.75, 0, 0.25], OrderBook.Parts([new(-5, 0), new(1, 0), new(-1, 0)]));

    [Fact]
    public void Equation_6_counts_places_where_values_do_not_compare()
    {
        Assert.Equal([1 / 6.0, 0, 0.5, 2 / 6.0], OrderBook.Parts([new(-9, 2), Fitness.Failed, new(7, 0), new(8, 0)]));
        Assert.Equal([1, 0], OrderBook.Parts([new(-1.7e308, 0), new(1.7e308, 0)]));
        Assert.Equal([0.5, 0.5], OrderBook.Parts([Fitness.Failed, Fitness.Failed]));
    }

    [Fact]
    public void Equations_7_and_8_round_up() => Assert.Equal(new OrderBook(4, 9), OrderBook.Open(0.125, 100, 0.25));

    [Fact]
    public void Equations_12_and_18_add_one_to_the_divisor() =>
        Assert.Equal((0.4, 1.8), (new OrderBook(4, 9).Demand, new OrderBook(4, 9).Supply));

    [Fact]
    public void Traders_change_queues_one_at_a_time_while_there_are_any()
    {
        var (book, best) = (new OrderBook(1, 1), new OrderBook(5, 5));
        book.Rise();
        book.Rise();
        OrderBook.Exchange(ref book, ref best);
        Assert.Equal(new OrderBook(2, 0), book);
        book.Fall();
        OrderBook.Exchange(ref book, ref best);
        book.Fall();
        book.Fall();
        Assert.Equal((new OrderBook(0, 1), new OrderBook(6, 5)), (book, best));
    }

    [Fact]
    public void Equations_24_to_27_count_the_rises_and_falls_of_the_period()
    {
        var book = new OrderBook(0, 0);
        Assert.Equal(50, book.Rsi(14));
        Fitness[] prices = [new(0, 0), Fitness.Failed, new(0, 1), new(5, 0), new(5, 0), new(6, 0), new(-1, 0)];
        foreach (var (before, now) in prices.Zip(prices[1..]))
        {
            book.Close(before, now);
        }

        // Three rises and one fall: 100 − 100 / (1 + 3).
        Assert.Equal((75, 60, 100), (book.Rsi(5), book.Rsi(64), book.Rsi(1)));
    }

    [Fact]
    public void Equation_11_measures_each_coordinate_by_its_own_range()
    {
        var box = new Box([0, -1e300], [10, 1e300]);
        Assert.Equal(0.5, Geometry.RelativeDistance([1, 0, 0, 0, 0, 0, 0, 0], [4, 8e299, 0, 0, 0, 0, 0, 0], box.Lower, box.Upper), 1e-15);
    }

    [Fact]
    public void An_oversold_share_rises_towards_the_best_and_an_overbought_one_falls_away_from_its_peak()
    {
        // With so many traders and so low a limit, both ratios are at the limit.
        const double Limit = 1e-3;
        var seto = new Dialogue("seto", 1000, ("population", 4), ("traders", 1e9), ("ratio-limit", Limit), ("rsi-period", 1));
        var peaks = seto.Step();
        for (var batch = 0; batch < 3; batch++)
        {
            seto.Step(10 + batch);
        }

        var risen = seto.Step(20);
        var before = seto.Step(15);
        AssertStep(risen[1], before[1], peaks[0], 1);
        AssertStep(before[1], seto.Step()[1], peaks[1], -1);

        static void AssertStep(double[] from, double[] to, double[] target, int sign)
        {
            var reach = Limit * Math.Sqrt(from.Zip(target, (x, y) => (x - y) * (x - y)).Sum()) / 20;
            Dialogue.AssertUniform(0, 1, Array.ConvertAll(Dialogue.Fractions(from, to, target), fraction => sign * fraction / reach));
        }
    }
}
