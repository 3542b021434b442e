using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>All that a report needs.</summary>
internal sealed record RunDetails(StoredRun Run, RunDefinition Definition, History History);

/// <summary>
/// What a user can do with runs, in this process or on a cluster. Calls fail with an <see cref="InputException"/> or a
/// <see cref="StoreException"/>, whose fault is Unavailable also while a cluster has no coordinator. Every call may be repeated.
/// </summary>
internal interface IRunService
{
    /// <summary>Returns once the run is stored.</summary>
    Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation);

    /// <summary>
    /// Takes up an interrupted, cancelled or failed run, or any that is given more. Otherwise one that is finished, or runs here already,
    /// stays as it is.
    /// </summary>
    Task<StoredRun> ResumeAsync(string id, Extension more, CancellationToken cancellation);

    Task<StoredRun> ShowAsync(string id, CancellationToken cancellation);

    Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation);

    /// <summary>Up to the last whole epoch, or to the last checkpoint where another process has the run.</summary>
    Task<History> HistoryAsync(string id, CancellationToken cancellation);

    /// <summary>A page of the run's record. The first begins at 0, and each says where the next does.</summary>
    Task<RecordPage> EvaluationsAsync(string id, int from, CancellationToken cancellation);

    Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation);

    /// <summary>Several updates a second, and a last one as soon as the run is Finished, Cancelled or Failed.</summary>
    IAsyncEnumerable<RunUpdate> WatchAsync(string id, CancellationToken cancellation);

    /// <summary>Returns once the run has stopped.</summary>
    Task<StoredRun> CancelAsync(string id, CancellationToken cancellation);

    Task DeleteAsync(string id, CancellationToken cancellation);

    Task<ClusterStatus> StatusAsync(CancellationToken cancellation);
}
