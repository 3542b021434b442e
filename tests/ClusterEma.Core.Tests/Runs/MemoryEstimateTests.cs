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
        Assert.Matches(@"needs about \d+\.\d GB of memory, but there are 1\.0 GB", error.Message);
    }

    [Fact]
    public void A_stored_run_needs_room_for_its_checkpoint_and_a_coordinator_only_for_its_own_islands_besides()
    {
        const long Available = 6_000_000_000;
        var problem = TestProblems.Sphere(100_000);
        var plan = Planner.Plan(problem, Options);
        MemoryEstimate.Check(problem, plan, isStored: false, Available);
        Assert.InRange(MemoryEstimate.NeedOf(problem, plan, isStored: true).On(isCoordinator: true, islands: 10), 4e9, Available);
        Assert.Throws<InputException>(() => MemoryEstimate.Check(problem, plan, isStored: true, Available));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_node_takes_as_many_islands_as_fit_and_no_more(bool isCoordinator)
    {
        var problem = TestProblems.Sphere(100_000);
        var need = MemoryEstimate.NeedOf(problem, Planner.Plan(problem, Options), isStored: true);
        foreach (var islands in Enumerable.Range(1, need.Islands))
        {
            var bytes = need.On(isCoordinator, islands);
            Assert.Equal((islands - 1, islands), (need.IslandsIn(isCoordinator, bytes - 1), need.IslandsIn(isCoordinator, bytes)));
        }
    }
}
