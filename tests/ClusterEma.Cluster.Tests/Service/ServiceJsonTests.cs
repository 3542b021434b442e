using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Tests.Service;

public sealed class ServiceJsonTests
{
    private static readonly Submission Short = new("short", new ProblemSource("sphere", Dimension: 5, Shift: 2), new RunOptions());

    [Fact]
    public void A_submission_survives_its_JSON()
    {
        var options = new RunOptions
        {
            Algorithm = "ema",
            Time = TimeSpan.FromSeconds(1.5),
            Target = -1e-300,
            Seed = long.MaxValue,
            Topology = Topology.Star,
            Parameters = new Dictionary<string, double> { ["g1-end"] = 0.1 + 0.2 },
        };
        var read = JsonFields.Parse(JsonOutput.ToBytes(Short with { Options = options }, ServiceJson.Write), ServiceJson.ReadSubmission);
        Assert.Equal(options.Parameters, read.Options.Parameters);
        Assert.Equal(Short with { Options = options with { Parameters = read.Options.Parameters } }, read);
    }

    [Fact]
    public void A_submission_carries_its_starting_points_exactly()
    {
        var options = new RunOptions { StartingPoints = [[0.1 + 0.2, -1e-300], [3, 4]] };
        var json = JsonOutput.ToBytes(new Submission("a", new ProblemSource("sphere"), options), ServiceJson.Write);
        Assert.Equal(options.StartingPoints, JsonFields.Parse(json, ServiceJson.ReadSubmission).Options.StartingPoints);
    }
}
