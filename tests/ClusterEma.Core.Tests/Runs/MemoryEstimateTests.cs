using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Runs;

public sealed class MemoryEstimateTests
{
    private static readonly RunOptions Options = new() { Algorithm = "ema", Seed = 3, Islands = 100, Evaluations = 40_000 };

    [Fact]
    public void A_run_that_cannot_fit_is_refused_with_the_estimate()
    {
        var problem = TestProblems.Sphere(100_000);
        var plan = Planner.Plan(problem, Options);
        var error = Assert.Throws<InputException>(
            () => MemoryEstimate.Check(problem, plan, isStored: false, availableBytes: 1_000_000_000));
        Assert.Matches(@"needs about \d+\.\d GB, but there are 1\.0 GB", error.Message);
    }

    [Fact]
    public void A_stored_run_needs_room_for_its_checkpoint_and_a_coordinator_only_for_its_own_islands_besides()
    {
        const long Available = 6_000_000_000;
        var problem = TestProblems.Sphere(100_000);
        var plan = Planner.Plan(problem, Options);
        MemoryEstimate.Check(problem, plan, isStored: false, nodes: 1, Available);
        MemoryEstimate.Check(problem, plan, isStored: true, nodes: 10, Available);
        Assert.Throws<InputException>(() => MemoryEstimate.Check(problem, plan, isStored: true, nodes: 1, Available));
    }
}
