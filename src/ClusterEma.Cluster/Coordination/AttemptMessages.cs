using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Coordination;

/// <summary>To the run: store this. The attempt takes no further checkpoint until it hears <see cref="CheckpointHandled"/>.</summary>
internal sealed record CheckpointTaken(Checkpoint Checkpoint, RunResult SoFar, History History);

internal sealed record CheckpointHandled;

/// <summary>To the run: this attempt is over, and another should go on from the last checkpoint.</summary>
internal sealed record AttemptOver(string Reason, bool IsLoss);

internal sealed record AttemptEnded(Ending Ending, RunProgress Progress, bool IsBadInput);

/// <summary>To an attempt: stop where you are. It ends as failed where there is an <paramref name="Error"/>.</summary>
internal sealed record StopAttempt(StopReason? Reason, string? Error = null, bool IsBadInput = false);
