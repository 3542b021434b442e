using ClusterEma.Problems.Sources;

namespace ClusterEma.Problems.Tests.Constrained;

public sealed class DispatchFileTests
{
    [Fact]
    public void The_dispatch_example_reaches_its_optimum_in_balance_with_at_least_24_of_25_seeds()
    {
        var problem = ProblemSource.Resolve(Repository.PathOf("examples/dispatch/dispatch.toml"), null, null).Load().Problem;
        var solved = Enumerable.Range(201, 25)
            .Select(seed => new PlainLoop(problem, new RunOptions { Seed = seed, Evaluations = 200_000 }).Result().Best!)
            .Count(best => best.IsFeasible && Math.Abs(best.Value - 32704.45) <= 0.01
                && Math.Abs(best.Constraints.Single(c => c.IsEquality).Value) <= 1e-6);
        Assert.InRange(solved, 24, 25);
    }
}
