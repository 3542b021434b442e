using System.Globalization;
using ClusterEma.Cluster.Service;
using ClusterEma.Model;
using ClusterEma.Registry;
using ClusterEma.Runs;

namespace ClusterEma.Studies.Reports;

/// <summary>A run as one HTML page, to be saved as UTF-8. Each part has a limit, and together they stay under 5 MB.</summary>
internal static class RunReport
{
    private const int MostIslandsDrawn = 32;
    private const int LongestMessage = 4000;
    private const int MostStartBytes = 1_000_000;

    public static void Write(ExplainedRun explained, TextWriter page)
    {
        var ((run, definition, history), loaded, explanation, obstacle) = explained;
        var (result, plan, problem) = (run.Result, definition.Plan, loaded.Problem);
        double[] Point(Milestone at) => [at.Evaluations, history.Signed(at.Fitness.Cost), at.Fitness.Violation];
        string? Message(string? text) => text is null ? null : PointView.Clipped(text, LongestMessage);

        var needsStart = plan.HasOpening
            && !StartingPoints.Of(problem, loaded.Defaults, plan.Seed).SequenceEqual(plan.StartingPoints, PointComparer.Instance);
        var startFile = needsStart ? $"start-{run.Id}.json" : null;
        var name = PointView.Clipped(result.Problem);
        ReportPage.Write(page, name, ["answer-report.js", "why-report.js", "search-report.js", "run-report.js"], new
        {
            run.Id,
            Problem = name,
            problem.Sense,
            IsNoisy = RecheckVerdict.WasNoisy(problem, result),
            run.State,
            run.Created,
            Error = Message(run.Error),
            result.Algorithm,
            result.Stop,
            result.Evaluations,

            // The result of a run under way is that of its last checkpoint, and its history reaches further.
            EvaluationsSoFar = Math.Max(result.Evaluations, run.Progress?.Evaluations ?? 0),
            result.FailedEvaluations,
            FirstFailure = Message(result.FirstFailure),
            Warnings = result.Warnings.Union(problem.Warnings).Select(Message),
            Folders = result.Folders.Select(folder => new { Place = Message(folder.Place), Failure = Message(folder.Failure) }),
            result.Seconds,
            Seed = plan.Seed.ToString(CultureInfo.InvariantCulture),
            Budget = plan.Evaluations,
            plan.Target,
            plan.Islands,
            Parallel = plan.InFlight(problem),
            plan.IsAsync,
            Workers = (run.Progress?.Workers ?? result.Workers) is { } workers ? new { workers.Threads, workers.Busy } : null,
            plan.Topology,
            plan.Migrants,
            Best = result.Best is { } best ? PointView.Of(problem, best) : null,
            problem.IsTradeOff,
            problem.IsFit,
            Front = FrontView.Of(result),
            Fit = result.Best is null ? null : FitView.Of(result.Best, loaded.CurveAt?.Invoke(result.Best)),
            Why = explanation is null ? null : WhyOf(explanation, result.Best!),
            WhyNot = obstacle,
            Improvements = history.Improvements.Select(at => new { Point = Point(at), at.Island, Algorithm = Finder(plan, at) }),
            IslandCurves = history.Islands.Select(curve => curve.Select(Point)),
            IslandAlgorithms = Enumerable.Range(0, Math.Min(plan.Islands, MostIslandsDrawn))
                .Select(island => plan.AlgorithmOf(island).Name),
            Routes = RoutesOf(plan),
            Command = RepeatCommand.Of(definition, startFile),
            definition.Source.IsFile,
            IsTimed = plan.Seconds is not null,
            definition.ExtendedAt,
            KnownPoints = definition.ExtendedAt is null ? plan.Known.Count : 0,
            StartFile = startFile,
            Start = needsStart ? StartOf(problem, plan) : null,
            Build = Build.Id,
        });
    }

    private static object WhyOf(Explanation explanation, Solution best) => new
    {
        explanation.IsEstimate,
        BindingCount = explanation.Binding.Count,
        Binding = explanation.Binding.OrderBy(limit => limit.Price is null).Take(PointView.MostRows)
            .Select(limit => new { Name = PointView.Clipped(limit.Name), limit.Kind, limit.Price }),
        Slices = explanation.Slices.Select(slice => new
        {
            Name = PointView.Clipped(slice.Name),
            slice.Best,
            slice.Effect,
            slice.Values,
            slice.Objective,
            slice.IsWithinLimits,
            slice.IsOnLogScale,
            Labels = slice.Labels is null ? null : slice.Values.Select(index => PointView.Clipped(slice.Labels[(int)index])),
        }),
        Alternatives = explanation.Alternatives.Select(other =>
            new { other.Value, Differences = PointView.Clipped(Differences.Between(best, other), LongestMessage) }),
    };

    private static string Finder(RunPlan plan, Milestone at) =>
        at.Search == 0 && at.Evaluations <= plan.StartingPoints.Count ? "starting point"
        : AlgorithmRegistry.SearchNumbered(at.Search)?.Algorithm ?? plan.AlgorithmOf(at.Island).Name;

    /// <summary>The destinations of the first islands at the first migration.</summary>
    private static IEnumerable<int[]> RoutesOf(RunPlan plan)
    {
        // The routes of a full topology grow with the square of the islands, and its first islands form a full topology too.
        var drawn = plan.Topology == Topology.Full ? plan with { Islands = Math.Min(plan.Islands, MostIslandsDrawn) } : plan;
        return drawn.RoutesInto(plan.HasOpening ? 2 : 1).Destinations.Take(MostIslandsDrawn)
            .Select(destinations => Array.FindAll(destinations, island => island < MostIslandsDrawn));
    }

    /// <summary>The starting points as <c>--start</c> reads them, or null where they are too large.</summary>
    private static List<Dictionary<string, object>>? StartOf(Problem problem, RunPlan plan)
    {
        var (points, bytes) = (new List<Dictionary<string, object>>(), 0);
        foreach (var values in plan.StartingPoints)
        {
            var (point, first) = (new Dictionary<string, object>(), 0);
            foreach (var variable in problem.Variables)
            {
                var own = Array.ConvertAll(
                    values[first..(first += variable.Count)], value => variable.Labels?[(int)value] ?? (object)value);
                point[variable.Name] =
                    variable.Shape.Reverse().Aggregate(own, (level, length) => [.. level.Chunk(length).Cast<object>()])[0];
            }

            points.Add(point);
            if ((bytes += ReportPage.SizeOf(point)) > MostStartBytes)
            {
                return null;
            }
        }

        return points;
    }
}
