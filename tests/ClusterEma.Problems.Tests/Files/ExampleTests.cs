using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Files;

public sealed class ExampleTests
{
    [Fact]
    public void The_dispatch_example_has_the_reference_cost_and_balance_at_the_reference_optimum()
    {
        var row = Row(Example("dispatch"), 455, 380, 130, 130, 170, 460, 430, 71.7454761673, 58.9159529013, 160, 80, 80, 25, 15, 15);

        Assert.Equal(32704.450051, row[0], 1e-6);
        Assert.Equal(0, row[1], 1e-8);
        Assert.All(row[2..], zone => Assert.True(zone <= 0));
    }

    [Fact]
    public void The_dispatch_example_is_the_problem_of_the_catalogue()
    {
        var (file, catalogue, random) = (Example("dispatch"), new ProblemSource("dispatch-15").Load().Problem, new Random(1));
        var p = catalogue.Variables[0];

        Assert.Equal(p.Min, file.Variables[0].Min);
        Assert.Equal(p.Max, file.Variables[0].Max);
        for (var i = 0; i < 100; i++)
        {
            double[] point = [.. p.Min.ToArray().Zip(p.Max.ToArray(), (min, max) => min + (random.NextDouble() * (max - min)))];
            Assert.Equal(Row(catalogue, point), Row(file, point), (a, b) => Math.Abs(a - b) < 1e-8);
        }
    }

    [Fact]
    public void The_curve_fit_has_the_certified_sum_of_squares_at_the_certified_parameters() =>
        Assert.Equal(513.04802941, Row(Example("curve-fit"), 1.6657666537E-01, 5.1653291286E-03, 1.2150007096E-02)[0], 1e-8);

    private static Problem Example(string name) =>
        ProblemSource.Resolve(Repository.PathOf($"examples/{name}/{name}.toml"), null, null).Load().Problem;
}
