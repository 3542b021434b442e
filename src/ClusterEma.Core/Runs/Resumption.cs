using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>A saved run that is ready to go on: the coordinator's part, and each island's state.</summary>
internal sealed record Resumption(RunTracker Tracker, byte[][] Islands)
{
    /// <summary>Goes on exactly where the checkpoint has today's revisions, and otherwise from what it has found, with a note.</summary>
    /// <exception cref="InputException">A later build saved it.</exception>
    public static Resumption Of(Problem problem, RunPlan plan, byte[] tracker, byte[][] islands)
    {
        if (Archive.Read(tracker, archive => Stamp.Read(archive, plan)).ChangesUntil(plan) is { } note)
        {
            var (tally, kept) = Findings(problem, plan, tracker, islands);
            tally.Notes = [note];
            return Afresh(problem, plan, tally, kept);
        }

        var restored = new RunTracker(problem, plan);
        Archive.Restore(tracker, archive =>
        {
            Stamp.Read(archive, plan);
            restored.Persist(archive);
        });
        return new(restored, islands);
    }

    /// <summary>What a checkpoint of any revision has found.</summary>
    public static (RunTally Tally, KeptPoints[] Islands) Findings(Problem problem, RunPlan plan, byte[] tracker, byte[][] islands)
    {
        var tally = new RunTally(problem, plan);
        var format = Archive.Read(tracker, archive =>
        {
            Stamp.Read(archive, plan);
            return tally.Persist(archive);
        });
        if (format == 1 && plan.HasOpening)
        {
            tally.TakeBestStart(BitConverter.ToInt32(tracker.AsSpan(^sizeof(int)..)));
        }

        return (tally, [.. islands.Select(state => KeptPoints.Read(state, problem, Math.Max(1, plan.Migrants)))]);
    }

    /// <summary>A new search whose islands all begin with the run's best point and these others.</summary>
    public static Resumption FromPoints(Problem problem, RunPlan plan, RunTally tally, List<Evaluated> points) =>
        Afresh(problem, plan, tally, [.. Enumerable.Repeat(new KeptPoints(points, 0), plan.Islands)]);

    /// <summary>A new search for the rest of the budget. Each island begins with its own best points and the run's.</summary>
    public static Resumption Afresh(Problem problem, RunPlan plan, RunTally tally, IReadOnlyList<KeptPoints> islands)
    {
        if (tally.Evaluations == 0)
        {
            (var notes, tally) = (tally.Notes, RunTally.First(problem, plan));
            tally.Notes = notes;
        }

        List<Evaluated> shared = [.. tally.Front?.Points ?? [], .. tally.Best is { } best ? [best] : Array.Empty<Evaluated>()];
        return new(new RunTracker(problem, plan, tally), [.. islands.Select((own, island) => Island.StateToBeginFrom(
            new KeptPoints([.. shared, .. own.Best], tally.EvaluationsOn(island)),
                tally.Evaluations))]);
    }
}
