using System.Globalization;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Stand;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class StandTests
{
    [SkippableTheory]
    [InlineData("Hilly")]
    [InlineData("Forest")]
    [InlineData("Megacity")]
    public void Each_pair_and_their_mean_match_the_stand(string name)
    {
        var rows = File.ReadLines(Repository.Shared("reference/stand-values.csv")).Select(line => line.Split(','))
            .Where(row => row[0] == name)
            .Select(row => Array.ConvertAll(row[1..], text => double.Parse(text, CultureInfo.InvariantCulture))).ToList();
        var entry = ProblemCatalogue.Find(name);

        Assert.All(rows, row => Assert.Equal(row[2], Row(entry.Create(2, null), row[..2])[0], 1e-12));
        var mean = Row(entry.Create(44, null), [.. rows.SelectMany(row => row[..2])])[0];
        Assert.Equal(rows.Average(row => row[2]), mean, 1e-12);
    }

    [Theory]
    [InlineData("hilly", 0.245)]
    [InlineData("forest", 0.147)]
    [InlineData("megacity", 0.089)]
    public void A_shift_gives_each_pair_its_own_summit_and_keeps_the_mean_height(string name, double mean)
    {
        var entry = ProblemCatalogue.Find(name);
        var (problem, optimum) = (entry.Create(1000, 3), entry.Optimum(1000, 3)!);

        Assert.Equal(Sense.Maximize, problem.Sense);
        Assert.Equal(1000, optimum.Distinct().Count());
        Assert.Equal(1, Row(problem, optimum)[0], 1e-12);
        Assert.Equal(mean, Math.Abs(Scattered(problem, 200).Average()), 0.003);
    }

    [Fact]
    public void An_odd_dimension_is_refused() =>
        Assert.All(StandEntry.All, entry => Assert.Equal("dim", Assert.Throws<InputException>(() => entry.Create(7, null)).Option));
}
