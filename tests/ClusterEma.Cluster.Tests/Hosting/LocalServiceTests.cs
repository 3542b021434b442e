using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.State;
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
        Assert.Equal(StoreFault.Held,
            (await Assert.ThrowsAsync<StoreException>(() => other.ResumeAsync(Endless.Id, Extension.None, default))).Fault);
        Assert.Equal(StoreFault.Held, (await Assert.ThrowsAsync<StoreException>(() => other.DeleteAsync(Endless.Id, default))).Fault);
        var cancelled = await other.CancelAsync(Endless.Id, default);
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled), (cancelled.State, cancelled.Result.Stop));
        Assert.Equal(RunState.Running, (await other.ResumeAsync(Endless.Id, Extension.None, default)).State);
    }

    [Fact]
    public async Task A_run_that_is_taken_up_before_its_first_checkpoint_counts_as_resumed()
    {
        var problem = Sphere.Load().Problem;
        var plan = Planner.Plan(problem, Endless.Options);
        using (var store = RunStore.Open(_scratch.PathOf("runs.db")))
        {
            store.Create(new RunDefinition(Sphere, plan), new RunTracker(problem, plan).Result("early", null, 0), false);
            store.Release(store.Claim("early", Owner.New(), false));
        }

        await using var service = Open();
        await service.ResumeAsync("early", Extension.None, default);
        await service.SubmitAsync(Endless, default);
        await service.WatchAsync("early", default).FirstAsync(update => update.Progress?.Evaluations > 0);
        await service.WatchAsync(Endless.Id, default).FirstAsync(update => update.Progress?.Evaluations > 0);

        var attempts = (await service.StatusAsync(default)).Runs.Select(run => run.Attempts[0]);
        Assert.Equal([(0, "resumed"), (0, "started")], attempts.Select(attempt => (attempt.FromEvaluations, attempt.Reason)));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1)]
    public async Task A_checkpoint_of_an_earlier_revision_goes_on_with_a_warning_and_one_of_a_later_is_kept(int shift)
    {
        var (problem, options) = (Sphere.Load().Problem, Short.Options with { Algorithm = "de", Islands = 2 });
        var plan = Planner.Plan(problem, options);
        byte[][] islands = [];
        var saved = new PlainLoop(problem, options)
        {
            AfterEpoch = (_, each) => (islands = [.. each.Select(island => Archive.Save(island.Persist))]) is [],
        }.Run();
        var stamp = new Stamp("build 7", Stamp.Of(plan, "").Revisions.ToDictionary(part => part.Key, part => part.Value + shift));
        using var store = RunStore.Open(_scratch.PathOf("runs.db"));
        store.Create(new RunDefinition(Sphere, plan), saved.Result("old", null, 0), false);
        var claim = store.Claim("old", Owner.New(), false);
        store.Save(claim, new Checkpoint(saved.Epoch, 1, saved.Save(stamp), islands), saved.Result("old", null, 1), saved.History);
        store.Release(claim);

        await using var service = Open();
        await service.ResumeAsync("old", Extension.None, default);
        await service.WatchAsync("old", default).LastAsync();
        var run = await service.ShowAsync("old", default);

        Assert.Equal(shift < 0 ? (RunState.Finished, 5000) : (RunState.Failed, saved.Evaluations), (run.State, run.Result.Evaluations));
        Assert.Contains("saved by build 7", run.Error ?? Assert.Single(run.Result.Warnings), StringComparison.Ordinal);
        Assert.Equal(saved.History.Improvements[0], store.History("old").Improvements[0]);
        Assert.True(shift < 0 ? run.Result.Best!.Value < saved.Tally.Best!.Fitness.Cost : store.LoadCheckpoint("old") is not null);
    }

    [Fact]
    public async Task A_run_begun_with_other_arithmetic_is_not_resumed_and_stays_as_it_was()
    {
        var problem = Sphere.Load().Problem;
        var definition = new RunDefinition(Sphere, Planner.Plan(problem, Short.Options)) { Arithmetic = "0123456789" };
        using (var store = RunStore.Open(_scratch.PathOf("runs.db")))
        {
            store.Create(definition, new RunTracker(problem, definition.Plan).Result(Short.Id, null, 0), false);
        }

        await using var service = Open();
        var refusal = await Assert.ThrowsAsync<InputException>(() => service.ResumeAsync(Short.Id, Extension.None, default));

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
        Assert.Equal(expected, (await service.ResumeAsync(Short.Id, Extension.None, default)).Result.Fingerprint());
    }

    [Fact]
    public void A_quick_evaluation_that_a_pause_put_into_the_record_does_not_change_how_the_run_is_extended()
    {
        var problem = Sphere.Load().Problem;
        var options = Short.Options with { Algorithm = "de" };
        var (definition, done) = (new RunDefinition(Sphere, Planner.Plan(problem, options)), new PlainLoop(problem, options).Run());
        using var store = RunStore.Open(_scratch.PathOf("runs.db"));
        store.Create(definition, done.Result("run", done.Stop, 1), false);
        var run = new StoredRun(RunState.Finished, default, false, done.Result("run", done.Stop, 1), null, null);
        byte[] Extended() => RunExtender.Extend(store, problem, definition, run, new(9000)).Restart!.Checkpoint.Tracker;
        var undisturbed = Extended();

        double[] stray = [1, 2, 3, 4, 5];
        var evaluation = new RecordedEvaluation(stray, [problem.Evaluate(stray).Value], [], true, null, 0.5);
        store.PutEntries(store.Claim("run", Owner.New(), false), 0, [new(1, 1, false, evaluation, ErrorKind.None, null)], null);

        Assert.Equal(undisturbed, Extended());
    }

    private LocalService Open() => LocalService.Open(_scratch.PathOf("runs.db"), threads: 1);
}
