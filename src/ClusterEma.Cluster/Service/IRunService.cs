using ClusterEma.Cluster.Coordination;
using ClusterEma.Problems.Sources;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>A run to start. Submitting the same <paramref name="Id"/> again starts no second run.</summary>
/// <param name="Id">See <see cref="RunIds"/>.</param>
/// <param name="Source">The problem with its data.</param>
/// <param name="Options">They go over the problem file's own defaults.</param>
internal sealed record Submission(string Id, ProblemSource Source, RunOptions Options)
{
    /// <summary>The source as loaded, where the caller has it already. It never leaves the process.</summary>
    public Problems.Files.LoadedProblem? Loaded { get; init; }
}

/// <summary>All that a report needs.</summary>
internal sealed record RunDetails(StoredRun Run, RunDefinition Definition, History History);

internal sealed record RunUpdate(RunState State, RunProgress? Progress)
{
    public bool IsLast => State is not (RunState.Running or RunState.Interrupted);

    /// <summary>Polls until the run has ended.</summary>
    public static async IAsyncEnumerable<RunUpdate> UntilLastAsync(Func<Task<RunUpdate>> poll)
    {
        RunUpdate update;
        do
        {
            yield return update = await poll().ConfigureAwait(false);
        }
        while (!update.IsLast);
    }
}

/// <param name="Address">host:port, as peers dial it.</param>
/// <param name="State">joining, up, leaving, down, unreachable or other-build.</param>
/// <param name="Threads">How many evaluations it makes at once.</param>
/// <param name="MayCoordinate">Whether it has a store.</param>
/// <param name="IsCoordinator">Whether the coordinator is there now.</param>
/// <param name="AllowsCode">Whether it runs programs and assemblies.</param>
internal sealed record NodeStatus(string Address, string State, int Threads, bool MayCoordinate, bool IsCoordinator, bool AllowsCode);

/// <param name="Id">The run.</param>
/// <param name="Problem">Its problem's name.</param>
/// <param name="Evaluations">How far it is.</param>
/// <param name="Islands">The address of each island's node; empty while they are being placed.</param>
/// <param name="Attempts">The latest attempts under this coordinator.</param>
internal sealed record RunStatus(
    string Id, string Problem, long Evaluations, IReadOnlyList<string> Islands, IReadOnlyList<AttemptStatus> Attempts);

internal sealed record ClusterStatus(string Build, IReadOnlyList<NodeStatus> Nodes, IReadOnlyList<RunStatus> Runs);

/// <summary>
/// What a user can do with runs, in this process or on a cluster. Calls fail with an <see cref="InputException"/> or a
/// <see cref="StoreException"/>, whose fault is Unavailable also while a cluster has no coordinator. Every call may be repeated.
/// </summary>
internal interface IRunService
{
    /// <summary>Returns once the run is stored.</summary>
    Task<StoredRun> SubmitAsync(Submission submission, CancellationToken cancellation);

    /// <summary>Takes up an interrupted, cancelled or failed run. One that is finished, or runs here already, stays as it is.</summary>
    Task<StoredRun> ResumeAsync(string id, CancellationToken cancellation);

    Task<StoredRun> ShowAsync(string id, CancellationToken cancellation);

    Task<RunDetails> DetailsAsync(string id, CancellationToken cancellation);

    /// <summary>Up to the last whole epoch, or to the last checkpoint where another process has the run.</summary>
    Task<History> HistoryAsync(string id, CancellationToken cancellation);

    Task<IReadOnlyList<StoredRun>> ListAsync(int limit, CancellationToken cancellation);

    /// <summary>Several updates a second, and a last one as soon as the run is Finished, Cancelled or Failed.</summary>
    IAsyncEnumerable<RunUpdate> WatchAsync(string id, CancellationToken cancellation);

    /// <summary>Returns once the run has stopped.</summary>
    Task<StoredRun> CancelAsync(string id, CancellationToken cancellation);

    Task DeleteAsync(string id, CancellationToken cancellation);

    Task<ClusterStatus> StatusAsync(CancellationToken cancellation);
}
