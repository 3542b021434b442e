using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Service;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>Stored runs, searched in this process. The actors start only when a run does.</summary>
internal sealed class LocalService : IRunService, IAsyncDisposable
{
    private static readonly TimeSpan UpdateEvery = TimeSpan.FromMilliseconds(100);

    private readonly RunStore _store;
    private readonly Lazy<LocalEngine> _engine;
    private readonly RunService _runs;
    private readonly int _threads;

    private LocalService(RunStore store, int threads, Func<Problem, Problem> prepare)
    {
        var shared = new CoordinatorContext(new WorkerRegistry(), LocalEngine.Tell);
        (_store, _threads) = (store, threads);
        _engine = new Lazy<LocalEngine>(() => new LocalEngine(threads, shared));
        _runs = new RunService(store, () => _engine.Value.Coordinator, shared.Registry, onCluster: false) { Prepare = prepare };
    }

    public static LocalService Open(string? store, int? threads, Func<Problem, Problem>? prepare = null) =>
        new(RunStore.Open(store), threads ?? Environment.ProcessorCount, prepare ?? (problem => problem));

    public Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation) =>
        Blocking.Run(() => _runs.Submit(submission));

    public Task<StoredRun> ResumeAsync(string id, Extension more, CancellationToken cancellation) =>
        Blocking.Run(() => _runs.Resume(id, more));

    public Task<StoredRun> ShowAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _runs.Show(id));

    public Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _runs.Details(id));

    public Task<History> HistoryAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _runs.History(id));

    public Task<RecordPage> EvaluationsAsync(string id, int from, CancellationToken cancellation) =>
        Blocking.Run(() => _runs.Evaluations(id, from));

    public Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation) => Blocking.Run(() => _runs.List(limit));

    public IAsyncEnumerable<RunUpdate> WatchAsync(string id, CancellationToken cancellation) =>
        RunUpdate.UntilLastAsync(() => _runs.PollAsync(id, UpdateEvery, cancellation));

    public Task<StoredRun> CancelAsync(string id, CancellationToken cancellation) => _runs.CancelAsync(id, cancellation);

    public Task DeleteAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _runs.Delete(id));

    public Task<ClusterStatus> StatusAsync(CancellationToken cancellation) =>
        Task.FromResult(
            new ClusterStatus(Build.Id, [new NodeStatus(LocalEngine.Address, "up", _threads, true, true, true)], [.. _runs.Runs]));

    public async ValueTask DisposeAsync()
    {
        if (_engine.IsValueCreated)
        {
            await _engine.Value.DisposeAsync().ConfigureAwait(false);
            await Task.WhenAny(_runs.Idle, Task.Delay(TimeSpan.FromSeconds(2))).ConfigureAwait(false);
        }

        _store.Dispose();
    }
}
