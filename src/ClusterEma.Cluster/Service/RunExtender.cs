using ClusterEma.Islands;
using ClusterEma.Problems.PointFiles;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Service;

/// <summary>Decides how a stored run goes on with more evaluations or time.</summary>
internal static class RunExtender
{
    /// <summary>
    /// With more time alone the search goes on along its path. A search plans for its budget, so with another budget a new one begins
    /// from the best points, and knows the values of those in the record.
    /// </summary>
    public static ExtendedRun Extend(RunStore store, Problem problem, RunDefinition definition, StoredRun run, Extension more)
    {
        var (result, plan) = (run.Result, more.Apply(definition.Plan, run.Result));

        // The first release, which recorded no arithmetic, dropped the checkpoint of a run whose time was up.
        var hasPath = run.State != RunState.Finished || (result.Stop == StopReason.Time && definition.Arithmetic is not null);
        if (hasPath && plan.Evaluations == definition.Plan.Evaluations)
        {
            return new(result, definition with { Plan = plan }, Restart: null);
        }

        // The result of an interrupted run is that of its checkpoint, and its record reaches further.
        var record = RecordWriter.Covers(result, store.Evaluations(run.Id).Count()) ? store.Evaluations(run.Id) : [];
        var uncounted = record.Where((_, index) => index >= result.Evaluations).ToList();
        plan = more.Apply(definition.Plan, result with { Evaluations = result.Evaluations + uncounted.Count });
        plan = plan with { Known = Known(record, problem, plan, run) };
        var tally = RunTally.Of(problem, plan, result, store.History(run.Id));
        uncounted.ForEach(evaluation => tally.AddRecorded(evaluation.Values, evaluation.Row, new([], evaluation.Named)));
        var (tracker, islands) = Resumption.FromPoints(problem, plan, tally, [.. plan.KnownIn(problem).Take(Opening.MostWelcomed)]);
        var checkpoint = new Checkpoint(tracker.Epoch, result.Seconds, tracker.Save(RunService.StampOf(plan)), islands);
        return new(
            result,
            RunService.DefinitionOf(definition.Source, plan) with { ExtendedAt = tracker.Evaluations },
            new Restart(checkpoint, tracker.Result(run.Id, null, result.Seconds) with { Folders = result.Folders }, tracker.History));
    }

    private static double[][] Known(IEnumerable<RecordedEvaluation> record, Problem problem, RunPlan plan, StoredRun run)
    {
        var (known, count) = (BestRows.ToKnow(problem), problem.Space.ValueCount);
        var rows = plan.Known.Select(row => (Values: row[..count], Row: row[count..]))
            .Concat(record.Select(evaluation => (evaluation.Values, Row: evaluation.Row[..problem.Layout.FirstResidual])))
            .Concat(problem.IsCostly ? run.Result.Points.Select(point => (Values: point.ToArray(), Row: point.RowIn(problem))) : []);
        foreach (var (values, row) in rows.Where(evaluation => known.MayTake(problem.Judge(evaluation.Row))))
        {
            known.Add(values, row, problem.Judge(row));
        }

        return known.ToArray();
    }
}
