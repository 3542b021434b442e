namespace ClusterEma.Cli.Output;

/// <summary>A result for reading, of bounded length.</summary>
internal static class ResultText
{
    public static void Write(TextWriter text, RunResult result, string[][] heading)
    {
        List<string[]> rows =
        [
            .. heading,
            ["Problem", result.Problem],
            ["Search", $"{result.Algorithm} on {Figures.Count(result.Islands, "island")}, seed {result.Seed}"],
            ["Effort", $"{Figures.Count(result.Evaluations, "evaluation")} in {Figures.Duration(result.Seconds)}; {Reason(result.Stop)}"],
        ];
        if (result.Workers is { Threads: > 1 } workers)
        {
            rows.Add(["Workers", $"{workers.Threads} threads, {Math.Round(100 * workers.Busy)}% busy, with --parallel {result.Parallel}"]);
        }

        if (result.IsAsync)
        {
            rows.Add(["Order", "each result was used as it arrived, so the seed alone does not repeat this run"]);
        }

        if (result.FailedEvaluations > 0)
        {
            var first = result.FirstFailure is { } cause ? $"; the first: {cause}" : "";
            rows.Add(["Failed", Figures.Count(result.FailedEvaluations, "evaluation") + first]);
        }

        rows.Add(result.FrontScore is { } score
            ? ["Front", Figures.Front(score)]
            : ["Best", result.Best is null ? "none: no evaluation succeeded" : Verdict(result.Best)]);
        if (result.Best?.Fit is { } fit)
        {
            var scatter = fit.DegreesOfFreedom > 0 ? $", with residual deviation {Figures.Number(fit.ResidualDeviation, 4)}" : "";
            rows.Add(["Fit", $"the sum of squares{scatter} and {Figures.Count(fit.DegreesOfFreedom, "degree")} of freedom"]);
        }

        rows.AddRange(result.Folders.Select(folder =>
            new[] { "Folder", $"{folder.Place} ({(folder.Failure is null ? "the best point" : "a failure")})" }));
        Columns.Write(text, rows);
        if (result.Best is { } best)
        {
            if (result.Front.Count > 0)
            {
                WriteFront(text, result, best);
            }

            PointText.Write(text, best);
        }
    }

    public static void Write(TextWriter text, Solution solution, string? failure, string? folder)
    {
        string[] outcome = failure is null ? ["Value", Verdict(solution)] : ["Failed", failure];
        Columns.Write(text, folder is null ? [outcome] : [outcome, ["Folder", folder]]);
        PointText.Write(text, solution);
    }

    private static string Reason(StopReason? stop) => stop switch
    {
        StopReason.Evaluations => "the budget is spent",
        StopReason.Target => "the target is reached",
        StopReason.Time => "the time is up",
        StopReason.Stall => "the best stopped improving",
        StopReason.Infeasible => "no point met the constraints",
        StopReason.Cancelled => "interrupted",
        _ => "unfinished",
    };

    private static string Verdict(Solution solution) =>
        string.Join(", ", solution.Values.Select(value => Figures.Number(value))) + Uncertainty(solution) + Feasibility(solution);

    private static string Feasibility(Solution solution) => solution switch
    {
        { Constraints.Count: 0 } => "",
        { IsFeasible: true } => " (feasible)",
        _ => $" (NOT feasible: {Figures.Count(solution.Constraints.Count(constraint => !constraint.IsSatisfied), "constraint")} broken, "
            + $"by {Figures.Number(solution.Violation, 6)} in all)",
    };

    private static string Uncertainty(Solution solution) =>
        solution.StandardError is { } error ? $", a mean with standard error {Figures.Number(error, 2)}" : "";

    // Each end of the front, and then the balanced point.
    private static void WriteFront(TextWriter text, RunResult result, Solution balanced)
    {
        string[] Row(string name, Solution point) => [name, .. point.Values.Select(value => Figures.Number(value, 7))];
        var ends = result.Goals.Select((goal, j) => Row(
            $"{(goal.Sense == Sense.Maximize ? "Most" : "Least")} {goal.Name}", result.Front.MinBy(point => goal.Sign * point.Values[j])!));
        text.WriteLine();
        Columns.Write(text, [["Point", .. result.Goals.Select(goal => goal.Name)], .. ends, Row("Balanced", balanced)]);
        text.WriteLine($"\nThe balanced point follows. `ema export {result.Id}` writes the whole front.");
    }
}
