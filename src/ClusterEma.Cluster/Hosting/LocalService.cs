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
    private readonly RunDesk _desk;
    private readonly int _threads;

    private LocalService(RunStore store, int threads, Func<Problem, Problem> prepare)
    {
        var venue = new Venue(new Roster(), LocalEngine.Tell);
        (_store, _threads) = (store, threads);
        _engine = new Lazy<LocalEngine>(() => new LocalEngine(threads, venue));
        _desk = new RunDesk(store, () => _engine.Value.Coordinator, venue.Roster, onCluster: false) { Prepare = prepare };
    }

    public static LocalService Open(string? store, int? threads, Func<Problem, Problem>? prepare = null) =>
        new(RunStore.Open(store), threads ?? Environment.ProcessorCount, prepare ?? (problem => problem));

    public Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation) =>
        Blocking.Run(() => _desk.Submit(submission));

    public Task<StoredRun> ResumeAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _desk.Resume(id));

    public Task<StoredRun> ShowAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _desk.Show(id));

    public Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _desk.Details(id));

    public Task<History> HistoryAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _desk.History(id));

    public Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation) => Blocking.Run(() => _desk.List(limit));

    public IAsyncEnumerable<RunUpdate> WatchAsync(string id, CancellationToken cancellation) =>
        RunUpdate.UntilLastAsync(() => _desk.PollAsync(id, UpdateEvery, cancellation));

    public Task<StoredRun> CancelAsync(string id, CancellationToken cancellation) => _desk.CancelAsync(id, cancellation);

    public Task DeleteAsync(string id, CancellationToken cancellation) => Blocking.Run(() => _desk.Delete(id));

    public Task<ClusterStatus> StatusAsync(CancellationToken cancellation) =>
        Task.FromResult(
            new ClusterStatus(Build.Id, [new NodeStatus(LocalEngine.Address, "up", _threads, true, true, true)], [.. _desk.Runs]));

    public async ValueTask DisposeAsync()
    {
        if (_engine.IsValueCreated)
        {
            await _engine.Value.DisposeAsync().ConfigureAwait(false);
            await Task.WhenAny(_desk.Idle, Task.Delay(TimeSpan.FromSeconds(2))).ConfigureAwait(false);
        }

        _store.Dispose();
    }
}
