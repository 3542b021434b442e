using ClusterEma.Problems.Sources;
using ClusterEma.Runs;

namespace ClusterEma.Storage;

internal enum RunState
{
    /// <summary>A live process holds it.</summary>
    Running,

    /// <summary>Unfinished, and nobody holds it: its process died, or has not taken it up yet.</summary>
    Interrupted,

    Finished,

    Cancelled,

    Failed,
}

/// <summary>All that is needed to run it again from the start, anywhere.</summary>
internal sealed record RunDefinition(ProblemSource Source, RunPlan Plan)
{
    /// <summary>The fingerprint of the math functions where the run was begun. Null where its writer recorded none.</summary>
    public string? Arithmetic { get; init; }

    /// <summary>The <see cref="Stamp.Sum"/> with which its search was begun. Null in the first release.</summary>
    public long? Revision { get; init; }

    /// <summary>The run's evaluations when a new budget last made its search begin again. The seed alone does not repeat that.</summary>
    public long? ExtendedAt { get; init; }
}

/// <summary>New limits for a run that stood at <paramref name="Before"/>. Without a restart it goes on from its own checkpoint.</summary>
internal sealed record ExtendedRun(RunResult Before, RunDefinition Definition, Restart? Restart);

/// <summary>A new search that begins from what a run has found.</summary>
internal sealed record Restart(Checkpoint Checkpoint, RunResult SoFar, History History);

/// <summary>A run as users see it.</summary>
/// <param name="State">Where it stands.</param>
/// <param name="Created">When it was submitted.</param>
/// <param name="OnCluster">Whether a cluster's coordinator takes it up unasked when nobody holds it.</param>
/// <param name="Result">The result, or the run at its last checkpoint. In a list, its best has no variables or constraints.</param>
/// <param name="Progress">The latest figures of an unfinished run.</param>
/// <param name="Error">Why it failed.</param>
internal sealed record StoredRun(
    RunState State, DateTimeOffset Created, bool OnCluster, RunResult Result, RunProgress? Progress, string? Error)
{
    public string Id => Result.Id;
}

/// <summary>A run at one epoch boundary. The islands' states hold the migrants in flight.</summary>
internal sealed record Checkpoint(long Epoch, double Seconds, byte[] Tracker, byte[][] Islands);

/// <summary>The right to write to a run, until another claim raises the attempt number.</summary>
internal sealed record Claim(string RunId, int Attempt, Owner Owner)
{
    /// <summary>When the run was submitted, in milliseconds since 1970.</summary>
    public long Created { get; init; }

    /// <summary>Whether the run had ended as failed.</summary>
    public bool FollowsFailure { get; init; }
}

/// <summary>How a run's process leaves it. <paramref name="State"/> is Finished, Cancelled or Failed.</summary>
internal sealed record Ending(RunState State, RunResult Result, History History, string? Error = null);

/// <summary>Who leads the cluster that uses this store.</summary>
internal sealed record Leadership(bool IsMine, string Address);
