using System.Globalization;
using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Constrained;

/// <summary>Tiny feasible regions and nonlinear equalities, which the default algorithm sees only as numbers.</summary>
public sealed class ConstrainedSetTests
{
    private static readonly string Folder = Repository.PathOf("tests/ClusterEma.Problems.Tests/Constrained");

    public static TheoryData<string> Names { get; } =
        [.. Directory.GetFiles(Folder, "*.toml").Select(path => Path.GetFileNameWithoutExtension(path)).Order()];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_default_finds_the_best_known_value(string name)
    {
        var path = Path.Combine(Folder, $"{name}.toml");
        var known = double.Parse(File.ReadLines(path).ElementAt(1).Split(": ")[1], CultureInfo.InvariantCulture);
        var problem = ProblemSource.Resolve(path, null, null).Load().Problem;
        var options = new RunOptions { Seed = 101, Evaluations = 10_000L * problem.Space.Box.Dimension };
        var best = new PlainLoop(problem, options).Result().Best!;
        Assert.True(best.IsFeasible);

        // Only g02 has so many local optima that a run often ends in the second best.
        Assert.Equal(known, best.Value, (name == "g02" ? 0.03 : 2e-5) * Math.Abs(known));
    }
}
