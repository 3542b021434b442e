using System.Globalization;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Lsgo;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class LsgoTests
{
    [SkippableFact]
    public void The_official_functions_match_the_organisers_values_from_the_numbers_that_travel()
    {
        var rows = File.ReadLines(Repository.Shared("reference/lsgo/values.csv")).Skip(1)
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))).ToList();
        Assert.Equal(LsgoDefinition.All.Select(definition => definition.Number), rows.Select(row => (int)row[0]));
        Assert.All(LsgoDefinition.All.Zip(rows), pair =>
        {
            var (definition, expected) = pair;
            var files = new LsgoData(definition).Read(Repository.Shared("reference/lsgo/data"));
            var problem = new ProblemSource(definition.Name) { Files = files }.Load().Problem;
            double[] sine = [.. Enumerable.Range(1, definition.Dimension).Select(i => definition.Bound / 2 * Math.Sin(i))];
            Assert.Equal(definition.Name, problem.Name);
            Assert.Equal(1, Row(problem, new double[definition.Dimension])[0] / expected[1], 1e-9);
            Assert.Equal(1, Row(problem, sine)[0] / expected[2], 1e-9);
        });
    }

    [Fact]
    public void An_unofficial_instance_says_so_and_is_lowest_at_its_optimum() => Assert.All(LsgoEntry.All, entry =>
    {
        var problem = entry.Create(null, 5);
        Assert.Equal($"{entry.Name} (unofficial)", problem.Name);
        Assert.All(Scattered(problem, 5), value => Assert.InRange(value, 1, 1e40));
        Assert.Equal(Scattered(problem, 2), Scattered(entry.Create(null, 5), 2));
        Assert.NotEqual(Scattered(problem, 2), Scattered(entry.Create(null, 6), 2));
        Assert.Equal(entry.Name == "lsgo-f14", entry.Optimum(null, 5) is null);
        if (entry.Optimum(null, 5) is { } optimum)
        {
            problem.Space.Validate(optimum);
            Assert.InRange(Row(problem, optimum)[0], 0, 1e-20);
        }
    });

    [Fact]
    public void A_value_does_not_depend_on_the_points_before_it() => Assert.All(LsgoEntry.All, entry =>
    {
        var (problem, random) = (entry.Create(null, 1), new Random(1));
        var (point, outputs) = (new double[entry.DefaultDimension], new Outputs(1, problem.Layout));
        using var evaluator = problem.CreateEvaluator();
        for (var step = 0; step < 20; step++)
        {
            point[random.Next(point.Length)] = random.NextDouble();
            evaluator.Evaluate(Points.Single(point), outputs);
            Assert.Equal(Row(problem, point)[0], outputs.Value(0));
        }
    });

    [Fact]
    public void Without_data_the_message_says_where_it_comes_from_and_another_size_is_refused()
    {
        Assert.Matches("EMA_LSGO_DATA.*dmolina.*--shift", Assert.Throws<InputException>(() => Data(1).Read(null)).Message);
        Assert.Contains("always has 905", Assert.Throws<InputException>(() => ProblemCatalogue.Find("lsgo-f13").Create(1000, 1)).Message);
    }

    [Theory]
    [InlineData("xopt", "1 2 3", "F4-xopt.txt is damaged: it has 3 of the 1000 numbers needed")]
    [InlineData("s", "25 25 25 25 50 50 99", "25, 50 or 100 variables")]
    [InlineData("s", "25 25 25 25 25 25 25", "300 in all")]
    [InlineData("w", "1 1 1 1 1 1 0", "not positive")]
    [InlineData("w", "1 1 1 1 1 1 many", "'many' is not a number")]
    [InlineData("w", "1 1 1 1 1 1 1", "F4-R25.txt is missing")]
    public void Bad_data_is_refused_with_its_cause(string part, string text, string message)
    {
        using var scratch = new Scratch();
        scratch.Write("F4-xopt.txt", string.Join("\r\n", new double[1000]));
        scratch.Write("F4-p.txt", string.Join(',', Enumerable.Range(1, 1000)));
        scratch.Write("F4-s.txt", "25 25 25 25 50 50 100");
        scratch.Write("F4-w.txt", "1 1 1 1 1 1 1");
        scratch.Write($"F4-{part}.txt", text);

        Assert.Contains(message, Assert.Throws<InputException>(() => Data(4).Read(scratch.Folder)).Message);
    }

    private static LsgoData Data(int number) => new(LsgoDefinition.All[number - 1]);
}
