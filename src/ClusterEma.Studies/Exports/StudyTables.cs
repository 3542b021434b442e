using System.Globalization;
using ClusterEma.Studies.Analysis;

namespace ClusterEma.Studies.Exports;

/// <summary>Plain text for reading. The first <paramref name="Labels"/> columns hold names, and the others figures.</summary>
internal sealed record TextTable(string Title, int Labels, string[] Header, IReadOnlyList<TextRow> Rows);

internal sealed record TextRow(string[] Cells, bool IsBest = false);

/// <summary>The tables that the terminal, Markdown and LaTeX share.</summary>
internal static class StudyTables
{
    public static IEnumerable<TextTable> Of(StudySummary study) =>
        study.Algorithms.Count < 2 ? [Results(study)] : [Results(study), Standings(study), Pairs(study)];

    private static TextTable Results(StudySummary study) => new(
        $"Final values of {study.Runs} run{(study.Runs == 1 ? "" : "s")}",
        2,
        ["Problem", "Algorithm", "Best", "Median", "Mean", "Deviation", "Feasible", "Success", "Expected evaluations", "Rank"],
        [
            .. from problem in study.Cases
               from cell in problem.Cells
               let s = cell.Statistics
               select new TextRow(
                   [
                       ReferenceEquals(cell, problem.Cells[0]) ? problem.Label : "", cell.Algorithm, Number(s.Best, "g7"),
                       Number(s.Median, "g7"), Number(s.Mean, "g7"), Number(s.Deviation), $"{s.Feasible}/{study.Runs}",
                       Number(s.SuccessRate, "0%"), Number(s.ExpectedEvaluations, "0"), Number(cell.Rank),
                   ],
                   problem.Cells.Count > 1 && double.IsFinite(s.Median) && cell.Rank == problem.Cells.Min(other => other.Rank)),
        ]);

    private static TextTable Standings(StudySummary study) => new(
        "Mean ranks, and rank-sum tests against all others"
        + (study.Overall.Friedman is { } test
            ? $" (Friedman statistic {Number(test.Statistic)}, p = {Number(test.P)}: {test.Verdict.Words})"
            : ""),
        1,
        ["Algorithm", "Mean rank", "Wins", "Ties", "Losses"],
        [.. study.Overall.Standings.Select(s => new TextRow(
        [
            s.Algorithm, Number(s.MeanRank, "0.00"), $"{s.Wins}", s.Untestable > 0 ? $"{s.Ties} ({s.Untestable} untestable)" : $"{s.Ties}",
            $"{s.Losses}",
        ]))]);

    private static TextTable Pairs(StudySummary study) => new(
        $"Pairs over all problems, at a significance level of {Number(study.Alpha)}",
        2,
        ["First", "Second", "Win/tie/loss", "Signed-rank p", "Holm p", "Better", "Contrast"],
        [
            .. from pair in study.Overall.Pairs
               let test = pair.SignedRank
               select new TextRow(
               [
                   test.First, test.Second, $"{pair.Wins}/{pair.Ties}/{pair.Losses}", Number(test.P), Number(test.AdjustedP),
                   Better(test), Number(pair.Contrast),
               ]),
        ]);

    private static string Better(PairTest test) => test.Outcome switch
    {
        Outcome.Win => test.First,
        Outcome.Loss => test.Second,
        _ => test.Verdict.IsUntestable ? test.Verdict.Words : "-",
    };

    private static string Number(double? number, string format = "g3") =>
        number is { } finite && double.IsFinite(finite) ? finite.ToString(format, CultureInfo.InvariantCulture) : "-";
}
