using ClusterEma.Model;

namespace ClusterEma.Cli.Output;

/// <summary>A result for reading, of bounded length. Variables keep all their digits, so that a copied point stays feasible.</summary>
internal static class ResultText
{
    private const int MostRows = 40;
    private const int MostElements = 10;
    private const int ItemsPerLine = 15;
    private const int LongestLine = 100;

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

        rows.Add(["Best", result.Best is null ? "none: no evaluation succeeded" : Verdict(result.Best)]);
        rows.AddRange(result.Folders.Select(folder =>
            new[] { "Folder", $"{folder.Place} ({(folder.Failure is null ? "the best point" : "a failure")})" }));
        Columns.Write(text, rows);
        if (result.Best is { } best)
        {
            WritePoint(text, best);
        }
    }

    public static void Write(TextWriter text, Solution solution, string? failure, string? folder)
    {
        string[] outcome = failure is null ? ["Value", Verdict(solution)] : ["Failed", failure];
        Columns.Write(text, folder is null ? [outcome] : [outcome, ["Folder", folder]]);
        WritePoint(text, solution);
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

    private static string Verdict(Solution solution) => Figures.Number(solution.Value) + Uncertainty(solution) + solution switch
    {
        { Constraints.Count: 0 } => "",
        { IsFeasible: true } => " (feasible)",
        _ => $" (NOT feasible: {Figures.Count(solution.Constraints.Count(constraint => !constraint.IsSatisfied), "constraint")} broken, "
            + $"by {Figures.Number(solution.Violation, 6)} in all)",
    };

    private static string Uncertainty(Solution solution) =>
        solution.StandardError is { } error ? $", a mean with standard error {Figures.Number(error, 2)}" : "";

    private static void WritePoint(TextWriter text, Solution solution)
    {
        var variables = solution.Variables;
        var rows = variables.Take(MostRows).SelectMany(variable => Lines(variable) ?? Rows(variable));
        WriteTable(text, ["Variable", "Value"], rows, variables.Count - MostRows, "");

        // Where not all fit, those that are broken or nearly so matter most.
        var constraints = solution.Constraints;
        var shown = constraints.Count > MostRows ? constraints.OrderBy(constraint => constraint.Slack).Take(MostRows) : constraints;
        if (constraints.Count > 0)
        {
            WriteTable(text, ["Constraint", "Slack", ""], shown.Select(Row), constraints.Count - MostRows, " with no less slack");
        }
    }

    private static void WriteTable(TextWriter text, string[] header, IEnumerable<string[]> rows, int hidden, string which)
    {
        text.WriteLine();
        Columns.Write(text, [header, .. rows]);
        if (hidden > 0)
        {
            text.WriteLine($"... and {Figures.Count(hidden)} more{which}; --json prints all");
        }
    }

    private static IEnumerable<string[]> Rows(VariableValue variable)
    {
        var count = variable.Numbers.Count;
        var shown = count > MostElements ? MostElements - 2 : count;
        for (var i = 0; i < shown; i++)
        {
            yield return Row(variable, i);
        }

        if (shown < count)
        {
            yield return ["...", $"{Figures.Count(count - shown - 1)} more; --json prints all"];
            yield return Row(variable, count - 1);
        }
    }

    private static string[] Row(VariableValue variable, int i) => [variable.ElementName(i), Value(variable, i)];

    private static string Value(VariableValue variable, int i) => variable.Labels?[i] ?? Figures.Exact(variable.Numbers[i]);

    // An ordering means nothing in part, and a table is read by its rows. Null where the variable is neither, or would not fit.
    private static List<string[]>? Lines(VariableValue variable)
    {
        var count = variable.Numbers.Count;
        var isOrder = variable is { Shape: [> MostElements and <= MostRows * ItemsPerLine], Labels: null }
            && variable.Numbers.Order().SequenceEqual(Enumerable.Range(1, count).Select(item => (double)item));
        var lines = (count + ItemsPerLine - 1) / ItemsPerLine;
        var width = isOrder ? (count + lines - 1) / lines : variable.Shape is [_, .., var last] ? last : 0;
        if (width == 0 || count > MostRows * width)
        {
            return null;
        }

        string[] texts = [.. Enumerable.Range(0, count).Select(i => Value(variable, i))];
        var room = texts.Max(text => text.Length);
        return (room + 1) * width > LongestLine ? null : [.. texts.Chunk(width).Select((line, row) => new[]
        {
            isOrder ? $"{variable.Name}[{(row * width) + 1}..{(row * width) + line.Length}]"
                : Shape.ElementName(variable.Name, [.. variable.Shape.SkipLast(1)], row),
            string.Join(' ', line.Select(text => variable.Labels is null ? text.PadLeft(room) : text.PadRight(room))).TrimEnd(),
        })];
    }

    private static string[] Row(ConstraintValue constraint) =>
        [constraint.Name, Figures.Number(constraint.Slack, 6), constraint.IsSatisfied ? "holds" : "BROKEN"];
}
