using ClusterEma.Islands;
using ClusterEma.Runs;
using ClusterEma.State;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>
/// A run that was cancelled has a result that lies beyond its last checkpoint, if it has one at all. The same search gets there again by
/// itself. One of a later revision does not, so it must begin from the result.
/// </summary>
internal static class RunUpgrader
{
    /// <summary>
    /// Null where the run can go on from its checkpoint. The new one keeps the earlier stamp, so that <see cref="Resumption"/> treats it
    /// like any other of that revision.
    /// </summary>
    public static Restart? CatchUp(RunStore store, Problem problem, RunDefinition definition, RunResult result)
    {
        var (plan, stamp) = (definition.Plan, Stamp.First(definition.Plan));
        if (result.Evaluations == 0 || (definition.Revision ?? stamp.Sum) >= RunService.StampOf(plan).Sum)
        {
            return null;
        }

        stamp = definition.Revision is null ? stamp : stamp with { Build = "an earlier build" };
        KeptPoints[] kept = [.. Enumerable.Repeat(new KeptPoints([], 0), plan.Islands)];
        if (store.LoadCheckpoint(result.Id) is { } saved)
        {
            stamp = Archive.Read(saved.Tracker, archive => Stamp.Read(archive, plan));
            if (stamp.ChangesUntil(plan) is null)
            {
                return null;
            }

            (var atCheckpoint, kept) = Resumption.Findings(problem, plan, saved.Tracker, saved.Islands);
            if (atCheckpoint.Evaluations >= result.Evaluations)
            {
                return null;
            }
        }

        var (tracker, islands) = Resumption.Afresh(problem, plan, RunTally.Of(problem, plan, result, store.History(result.Id)), kept);
        var soFar = tracker.Result(result.Id, null, result.Seconds) with { Folders = result.Folders };
        return new Restart(new Checkpoint(tracker.Epoch, result.Seconds, tracker.Save(stamp), islands), soFar, tracker.History);
    }
}
