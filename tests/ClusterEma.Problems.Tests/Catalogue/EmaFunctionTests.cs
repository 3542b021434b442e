using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue;

namespace ClusterEma.Problems.Tests.Catalogue;

public sealed class EmaFunctionTests
{
    private static readonly int[] Dimensions = [.. Enumerable.Range(1, 26), 30, 64, 65, 1000];

    public static TheoryData<string> Names => [.. EmaFunctions.All.Select(entry => entry.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Values_match_the_printed_formula_at_every_length_with_and_without_a_shift(string name)
    {
        var random = new Random(1);
        foreach (var (problem, optimum, home) in Cases(name))
        {
            foreach (var scale in new[] { 1, 0.1, 0.01 })
            {
                var x = optimum.Select(v => v + (scale * problem.Space.Box.Upper[0] * ((2 * random.NextDouble()) - 1))).ToArray();
                var expected = Textbook.Value(name, [.. x.Select((v, i) => v - optimum[i] + home)]);
                Assert.Equal(expected, Quiet(problem, x), (1e-12 * expected) + 1e-14);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Values_keep_their_digits_next_to_the_optimum(string name)
    {
        var random = new Random(2);
        foreach (var (problem, optimum, _) in Cases(name).Where(_ => name != "quartic"))
        {
            var x = optimum.Select(v => v + ((v == 0 ? 1e-100 : 1e-12) * (random.NextDouble() + 0.5))).ToArray();
            var expected = Textbook.NearOptimum(name, [.. x.Zip(optimum, (a, b) => a - b)]);
            Assert.Equal(expected, Quiet(problem, x), 1e-9 * expected);
        }

        Assert.All(Cases(name), each => Assert.Equal(ProblemCatalogue.Find(name).BestKnown, Quiet(each.Problem, each.Optimum)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_row_is_read_no_further_than_its_dimension(string name)
    {
        foreach (var (problem, optimum, _) in Cases(name))
        {
            var x = optimum.Select(v => v + 0.7).ToArray();
            var poison = Enumerable.Repeat(double.NaN, x.Length + 8).ToArray();
            var fenced = new Points([.. poison, .. x, .. poison], poison.Length, x.Length, new([1]));
            Assert.Equal(Row(problem, Points.Single(x))[0], Row(problem, fenced)[0]);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Evaluating_allocates_nothing(string name)
    {
        using var evaluator = ProblemCatalogue.Find(name).Create(null, 1).CreateEvaluator();
        var (points, outputs) = (new Points(new double[30], 30, 30, new int[1000]), new Outputs(1000, OutputLayout.ValueOnly));
        evaluator.Evaluate(points, outputs);
        var before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Evaluate(points, outputs);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void Quartic_adds_uniform_noise_that_follows_from_the_seed_and_the_count()
    {
        var problem = ProblemCatalogue.Find("quartic").Create(3, null);
        double At(ulong seed, long serial) => Row(problem, Points.Single([0, 0, 0]) with { NoiseSeed = seed, Serial = serial })[0];
        var values = Enumerable.Range(0, 2000).Select(i => At(5, i)).ToArray();

        Assert.All(values, value => Assert.InRange(value, 0, 1));
        Assert.Equal(0.5, values.Average(), 0.03);
        Assert.Equal(values.Length, values.Distinct().Count());
        Assert.Equal(values[7], At(5, 7));
        Assert.NotEqual(values[7], At(6, 7));
    }

    [Fact]
    public void The_product_of_Schwefel_2_22_survives_parts_that_overflow_or_vanish()
    {
        var problem = ProblemCatalogue.Find("schwefel-2.22").Create(8000, null);
        double[] x = [.. Enumerable.Repeat(8.0, 4000), .. Enumerable.Repeat(0.125, 4000)];
        Assert.Equal(32_500 + 1, Quiet(problem, x));

        Array.Fill(x, 8);
        Assert.Equal(double.MaxValue, Quiet(problem, x));

        x[4321] = 0;
        Assert.Equal(8 * 7999, Quiet(problem, x));
    }

    private static IEnumerable<(Problem Problem, double[] Optimum, double Home)> Cases(string name) =>
        from entry in new[] { ProblemCatalogue.Find(name) }
        from dimension in Dimensions.Where(dimension => dimension >= entry.LeastDimension)
        from shift in new long?[] { null, 7 }
        select (entry.Create(dimension, shift), entry.Optimum(dimension, shift)!, entry.Optimum(dimension, null)![0]);

    private static double Quiet(Problem problem, double[] x)
    {
        var point = Points.Single(x);
        return Row(problem, point)[0] - (problem.Name == "quartic" ? Generator.ToUniform(point.Noise(0)) : 0);
    }
}
