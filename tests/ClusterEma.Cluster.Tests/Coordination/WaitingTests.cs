using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Service;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Tests.Coordination;

/// <summary>Real actors and a real store, with memory for one run at a time.</summary>
public sealed class WaitingTests : IAsyncLifetime, IDisposable
{
    private static readonly ProblemSource Source = new("rastrigin", Dimension: 50, Shift: 1);
    private static readonly Problem Problem = Source.Load().Problem;
    private static readonly RunOptions Short = new() { Algorithm = "ema", Seed = 1, Islands = 2, Evaluations = 3000 };
    private static readonly RunOptions Endless = Short with { Evaluations = 1_000_000_000_000, MigrationInterval = 1000 };

    private readonly Scratch _scratch = new();
    private readonly RunStore _store;
    private readonly LocalEngine _engine;
    private readonly RunService _runs;

    public WaitingTests()
    {
        var memory = MemoryEstimate.NeedOf(Problem, Planner.Plan(Problem, Short), isStored: true).InOneProcess;
        var shared = new CoordinatorContext(new WorkerRegistry { Memory = new MemoryQueue(memory) }, LocalEngine.Tell);
        (_store, _engine) = (RunStore.Open(_scratch.PathOf("runs.db")), new LocalEngine(1, shared));
        _runs = new RunService(_store, () => _engine.Coordinator, shared.Registry, onCluster: false);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await _engine.DisposeAsync();
        await _runs.Idle;
    }

    public void Dispose()
    {
        _store.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task A_run_says_why_it_waits_and_then_ends_as_it_does_alone()
    {
        await StartAsync("first", Endless);
        _runs.Submit(new Submission("second", Source, Short));
        await Wait.UntilAsync(() => _store.Find("second").Progress?.Waiting is not null);
        Assert.EndsWith("which other runs are using. It is next.", _runs.Runs.Last().Waiting, StringComparison.Ordinal);
        Assert.Empty(_runs.Runs.Last().Attempts);

        await _runs.CancelAsync("first", default);
        await Wait.UntilAsync(() => _runs.Show("second").State == RunState.Finished);
        Assert.Equal((await Optimizer.RunAsync(Problem, Short)).Fingerprint(), _runs.Show("second").Result.Fingerprint());
    }

    [Fact]
    public async Task A_resumed_run_that_is_cancelled_while_it_waits_keeps_its_best_point_and_its_history()
    {
        await StartAsync("resumed", Endless);
        var before = await _runs.CancelAsync("resumed", default);
        var history = _runs.History("resumed").Improvements;
        await StartAsync("other", Endless);
        _runs.Resume("resumed", Extension.None);
        await Wait.UntilAsync(() => _runs.Show("resumed").Progress?.Waiting is not null);
        Assert.Equal(before.Result.Evaluations, _runs.Show("resumed").Progress!.Evaluations);

        var after = await _runs.CancelAsync("resumed", default);
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled), (after.State, after.Result.Stop));
        Assert.Equal(before.Result.Fingerprint(), after.Result.Fingerprint());
        Assert.NotEmpty(history);
        Assert.Equal(history, _runs.History("resumed").Improvements);
        Assert.Equal(RunState.Running, _runs.Show("other").State);
    }

    [Fact]
    public async Task A_run_without_a_store_waits_too_and_can_be_cancelled()
    {
        await StartAsync("first", Endless);
        using var stop = new CancellationTokenSource();
        var observer = new Observer<RunProgress>(progress => stop.CancelAfter(progress.Waiting is null ? Timeout.Infinite : 0));
        var ending = await _engine.RunAsync(Problem, Planner.Plan(Problem, Short), observer, stop.Token);
        Assert.Equal((RunState.Cancelled, StopReason.Cancelled, 0), (ending.State, ending.Result.Stop, ending.Result.Evaluations));
    }

    [Fact]
    public async Task A_run_that_an_objective_starts_does_not_wait_for_the_run_that_waits_for_it()
    {
        var plan = Planner.Plan(Problem, Short with { Evaluations = 2 });
        var memory = new MemoryQueue(MemoryEstimate.NeedOf(Problem, plan, isStored: false).InOneProcess);
        await using var inner = new LocalEngine(1, new CoordinatorContext(new WorkerRegistry { Memory = memory }, LocalEngine.Tell));
        await using var outer = new LocalEngine(1, new CoordinatorContext(new WorkerRegistry { Memory = memory }, LocalEngine.Tell));
        var nested = TestProblems.Of(
            Problem.Variables, (_, _) => inner.RunAsync(Problem, plan, null, default).GetAwaiter().GetResult().Result.Evaluations);
        var ending = await outer.RunAsync(nested, plan, null, default).WaitAsync(TimeSpan.FromMinutes(1));
        Assert.Equal(2, ending.Result.Best!.Value);
    }

    private Task StartAsync(string id, RunOptions options)
    {
        _runs.Submit(new Submission(id, Source, options));
        return Wait.UntilAsync(() => _runs.Show(id).Progress?.Evaluations > 2000);
    }
}
