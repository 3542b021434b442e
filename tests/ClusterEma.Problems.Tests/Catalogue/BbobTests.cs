using System.Globalization;
using ClusterEma.Kernels;
using ClusterEma.Problems.Catalogue;
using ClusterEma.Problems.Catalogue.Bbob;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class BbobTests
{
    private const double Rounding = 1e-11;

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(17)]
    [InlineData(BbobEntry.MostVariables)]
    public void Each_function_is_zero_at_its_optimum_and_higher_both_near_it_and_far_away(int dimension) =>
        Assert.All(BbobEntry.All, entry =>
        {
            var random = new Generator(1);
            foreach (var instance in new long[] { 1, 2, -7 })
            {
                var (problem, optimum) = (entry.Create(dimension, instance), entry.Optimum(dimension, instance)!);
                problem.Space.Validate(optimum);
                Assert.Equal(0, Row(problem, optimum)[0], Rounding);
                Assert.All(Scattered(problem, 100), value => Assert.InRange(value, 1e-8, 1e30));
                foreach (var step in new[] { 1e-9, 1e-6, 1e-3, 0.1 })
                {
                    var near = Array.ConvertAll(optimum, x => Math.Clamp(x + (step * random.Normal()), -5, 5));
                    Assert.InRange(Row(problem, near)[0], -Rounding, step == 1e-9 ? 1e-3 : 1e30);
                }
            }
        });

    [Fact]
    public void The_shift_chooses_the_instance_and_the_default_is_the_first() => Assert.All(BbobEntry.All, entry =>
    {
        Assert.Equal(Scattered(entry.Create(20, 1), 3), Scattered(entry.Create(20, null), 3));
        Assert.NotEqual(entry.Optimum(20, 1), entry.Optimum(20, 2));
    });

    [Theory]
    [InlineData(1)]
    [InlineData(101)]
    public void A_dimension_outside_the_limits_is_refused(int dimension)
    {
        var error = Assert.Throws<InputException>(() => ProblemCatalogue.Find("bbob-f7").Create(dimension, null));
        Assert.Equal(("dim", $"'bbob-f7' takes 2 to 100 variables, not {dimension}."), (error.Option, error.Message));
    }

    [SkippableFact]
    public void Uniform_points_have_the_errors_that_they_have_on_the_instances_of_COCO()
    {
        var rows = File.ReadLines(Repository.Shared("reference/bbob/uniform.csv")).Skip(1).Select(line => line.Split(',')).ToList();
        Assert.Equal(24 * 2, rows.Count);
        Assert.All(rows, row =>
        {
            var numbers = Array.ConvertAll(row, text => double.Parse(text, CultureInfo.InvariantCulture));
            var entry = ProblemCatalogue.Find($"bbob-f{row[0]}");
            var medians = Enumerable.Range(1, 61).Select(instance => Median(Scattered(entry.Create((int)numbers[1], instance), 400)));
            Assert.InRange(Median([.. medians]), numbers[2], numbers[4]);
        });

        static double Median(double[] values) => values.Order().ElementAt(values.Length / 2);
    }
}
