using ClusterEma.Problems.Files;
using ClusterEma.Problems.Text;
using ClusterEma.Tests;
using static ClusterEma.Problems.Tests.Files.Samples;

namespace ClusterEma.Problems.Tests.Files;

public class ProblemFileTests
{
    [Fact]
    public void The_example_has_its_published_cost_at_the_published_point()
    {
        var path = Repository.PathOf("examples/pressure-vessel.toml");
        var (problem, defaults) = ProblemFile.Parse(TextFile.Read(path, ProblemFile.MostBytes), path);
        var row = Row(problem, 0.8125, 0.4375, 42.0984456, 176.6365958);

        Assert.Equal("pressure-vessel", problem.Name);
        Assert.Equal(50_000, defaults.Evaluations);
        Assert.Equal(6059.714335, row[0], 1e-4);
        Assert.Equal((0.00954 * 42.0984456) - 0.4375, row[2]);
        Assert.Equal("volume >= 1296000", problem.Constraints[2].Name);
    }
}
