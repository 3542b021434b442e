using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Tests.Hosting;

public sealed class LocalServiceTests : IDisposable
{
    private static readonly ProblemSource Sphere = new("sphere", Dimension: 5, Shift: 2);
    private static readonly Submission Short = new("short", Sphere, new RunOptions { Evaluations = 5000, Seed = 1 });
    private static readonly Submission Endless =
        new("endless", Sphere, new RunOptions { Evaluations = 1_000_000_000_000, MigrationInterval = 1000 });

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Repeating_a_submission_starts_no_second_run_and_another_problem_cannot_take_its_id()
    {
        await using var service = Open();
        var first = await service.SubmitAsync(Endless, default);
        Assert.Equal(first.Result.Seed, (await service.SubmitAsync(Endless, default)).Result.Seed);
        await Assert.ThrowsAsync<InputException>(() => service.SubmitAsync(Short with { Id = Endless.Id }, default));
        Assert.Single(await service.ListAsync(10, default));
    }

    [Fact]
    public async Task A_run_that_one_process_holds_cannot_be_resumed_or_deleted_by_another_but_can_be_cancelled()
    {
        await using var holder = Open();
        await using var other = Open();
        await holder.SubmitAsync(Endless, default);
        Assert.Equal(StoreFault.Held, (await Assert.ThrowsAsync<StoreException>(() => other.ResumeAsync(Endless.Id, default))).Fault);
        Assert.Equal(StoreFault.Held, (await Assert.ThrowsAsync<StoreException>(() => other.DeleteAsync(Endless.Id, default))).Fault);
        var cancelled = await other.CancelAsync(Endless.Id, default);
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled), (cancelled.State, cancelled.Result.Stop));
        Assert.Equal(RunState.Running, (await other.ResumeAsync(Endless.Id, default)).State);
    }

    [Fact]
    public async Task A_run_that_is_taken_up_before_its_first_checkpoint_counts_as_resumed()
    {
        var problem = Sphere.Load().Problem;
        var plan = Planner.Plan(problem, Endless.Options);
        using (var store = RunStore.Open(_scratch.PathOf("runs.db")))
        {
            store.Create(new RunDefinition(Sphere, plan), new Ledger(problem, plan).Result("early", null, 0), false);
            store.Release(store.Claim("early", Owner.New(), false));
        }

        await using var service = Open();
        await service.ResumeAsync("early", default);
        await service.SubmitAsync(Endless, default);
        await service.WatchAsync("early", default).FirstAsync(update => update.Progress?.Evaluations > 0);
        await service.WatchAsync(Endless.Id, default).FirstAsync(update => update.Progress?.Evaluations > 0);

        var attempts = (await service.StatusAsync(default)).Runs.Select(run => run.Attempts[0]);
        Assert.Equal([(0, "resumed"), (0, "started")], attempts.Select(attempt => (attempt.FromEvaluations, attempt.Reason)));
    }

    [Fact]
    public async Task A_run_begun_with_other_arithmetic_is_not_resumed_and_stays_as_it_was()
    {
        var problem = Sphere.Load().Problem;
        var definition = new RunDefinition(Sphere, Planner.Plan(problem, Short.Options)) { Arithmetic = "0123456789" };
        using (var store = RunStore.Open(_scratch.PathOf("runs.db")))
        {
            store.Create(definition, new Ledger(problem, definition.Plan).Result(Short.Id, null, 0), false);
        }

        await using var service = Open();
        var refusal = await Assert.ThrowsAsync<InputException>(() => service.ResumeAsync(Short.Id, default));

        Assert.Matches($"arithmetic 0123456789.* has {Arithmetic.Id}", refusal.Message);
        Assert.Equal(RunState.Interrupted, (await service.SubmitAsync(Short, default)).State);
    }

    [Fact]
    public async Task A_short_run_finishes_beside_one_with_many_islands_and_resuming_it_changes_nothing()
    {
        await using var service = Open();
        await service.SubmitAsync(Endless with { Options = Endless.Options with { Islands = 64 } }, default);
        await service.SubmitAsync(Short, default);
        Assert.Equal(RunState.Finished, (await service.WatchAsync(Short.Id, default).LastAsync()).State);
        var expected = new PlainLoop(Sphere.Load().Problem, Short.Options).Result().Fingerprint();
        Assert.Equal(expected, (await service.ResumeAsync(Short.Id, default)).Result.Fingerprint());
    }

    private LocalService Open() => LocalService.Open(_scratch.PathOf("runs.db"), threads: 1);
}
