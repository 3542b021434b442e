using ClusterEma.Cluster.Protocol;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>What an attempt goes on from. <paramref name="Record"/> is null where the run is not stored.</summary>
internal sealed record AttemptStart(Attempt Attempt, RunTracker Tracker, Checkpoint? From, RecordAddress? Record);

/// <summary>To the run: store this. The attempt takes no further checkpoint until it hears <see cref="CheckpointHandled"/>.</summary>
internal sealed record CheckpointTaken(Checkpoint Checkpoint, RunResult SoFar, History History);

internal sealed record CheckpointHandled;

/// <summary>To the run: this attempt is over, and another should go on from the last checkpoint.</summary>
internal sealed record AttemptOver(string Reason, bool IsLoss);

internal sealed record AttemptEnded(Ending Ending, RunProgress Progress, bool IsBadInput)
{
    /// <summary>Set where the time has run out, and a last, short attempt should evaluate this tally's best point again.</summary>
    public RunTally? ToRecheck { get; init; }
}

/// <summary>To an attempt: stop where you are. It ends as failed where there is an <paramref name="Error"/>.</summary>
internal sealed record StopAttempt(StopReason? Reason, string? Error = null, bool IsBadInput = false);
