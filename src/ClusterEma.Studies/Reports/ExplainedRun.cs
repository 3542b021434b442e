using ClusterEma.Cluster.Service;
using ClusterEma.Model;
using ClusterEma.Problems.Files;

namespace ClusterEma.Studies.Reports;

/// <summary>A stored run with its problem, and why its answer is the answer. It starts no program of the user's.</summary>
/// <param name="Details">The run.</param>
/// <param name="Loaded">Its problem.</param>
/// <param name="Explanation">Null where there is none.</param>
/// <param name="Obstacle">Why there is none.</param>
internal sealed record ExplainedRun(RunDetails Details, LoadedProblem Loaded, Explanation? Explanation, string? Obstacle)
{
    private const int MostRecorded = 20_000;

    // Each search for an alternative gets a quarter of the run's evaluations, within these limits.
    private const long MostSearched = 20_000;
    private const double MostSeconds = 2;

    public static async Task<ExplainedRun> OfAsync(IRunService runs, string id, CancellationToken cancellation)
    {
        var details = await runs.DetailsAsync(id, cancellation).ConfigureAwait(false);
        var loaded = details.Definition.Source.Load();
        try
        {
            return await ExplainAsync(runs, details, loaded, cancellation).ConfigureAwait(false);
        }
        catch (InputException error)
        {
            // The rest of a report is still worth having.
            return new(details, loaded, null, $"The answer could not be explained. {error.Message}");
        }
    }

    private static async Task<ExplainedRun> ExplainAsync(
        IRunService runs, RunDetails details, LoadedProblem loaded, CancellationToken cancellation)
    {
        var (id, result) = (details.Run.Id, details.Run.Result);
        if ((result.Best is null ? "The run has no best point." : Explanation.Obstacle(loaded.Problem, result.Best)) is { } obstacle)
        {
            return new(details, loaded, null, obstacle);
        }

        if (loaded.Problem.IsFormula)
        {
            var affordable = (long)Math.Min(MostSearched, MostSeconds * result.Evaluations / Math.Max(result.Seconds, 1e-9));
            return new(
                details, loaded, Explanation.Measure(loaded.Problem, result.Best!, Math.Min(result.Evaluations / 4, affordable)), null);
        }

        var count = loaded.Problem.Space.ValueCount;
        var record = await runs.RecordAsync(id, cancellation).SelectMany(page => page.Evaluations).Take(MostRecorded)
            .Select(evaluation => (evaluation.Values, Row: WithSizes(loaded.Problem, evaluation.Values, evaluation.Row),
                Named: (OutputValues?)new OutputValues([], evaluation.Named)))
            .ToListAsync(cancellation).ConfigureAwait(false);
        record.AddRange(details.Definition.Plan.Known.Select(row => (row[..count], row[count..], (OutputValues?)null)));
        var estimate = Explanation.Estimate(loaded.Problem, result.Best!, record);
        return estimate is { Slices: [], Alternatives: [] }
            ? new(details, loaded, null, $"The run's record has {record.Count:N0} evaluations, which give no model of this problem. "
                + "Only evaluations that take over about 10 ms are recorded.")
            : new(details, loaded, estimate, null);
    }

    // A record that has come through a node has no sizes of equalities.
    private static double[] WithSizes(Problem problem, double[] values, double[] row)
    {
        double[] whole = [.. row.Take(problem.Layout.FirstSize), .. new double[problem.Layout.Sizes]];
        problem.Complete(values, whole);
        return whole;
    }
}
