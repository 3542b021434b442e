using ClusterEma.Input;
using ClusterEma.Problems.Text;
using ClusterEma.Studies.Analysis;
using ClusterEma.Studies.Design;
using ClusterEma.Studies.Journals;

namespace ClusterEma.Studies.Exports;

/// <summary>A study's tables for programs and spreadsheets. Numbers round-trip; one that is not finite is an empty field.</summary>
internal static class StudyCsv
{
    public static void Runs(TextWriter text, StudyPlan plan, StudyJournal journal) => Write(
        text,
        "problem,dimension,algorithm,run,seed,value,feasible,evaluations,seconds,shift,violation,evaluations_to_target,command",
        from row in plan.Rows
        let done = Array.ConvertAll(
            row, cell => plan.Seeds.Where(seed => journal.Has(cell, seed)).Select(seed => journal.Read(cell, seed)).ToArray())
        from runs in row.Zip(RunRecord.Scored(done))
        from run in runs.Second
        let cell = runs.First
        let seed = run.Seed
        select new object?[]
        {
            cell.Case.Source.Name, cell.Case.Dimension, cell.Algorithm, seed - plan.FirstSeed + 1, seed,
            cell.Case.Signed(run.Fitness.Cost), run.Fitness.IsFeasible, run.Evaluations, run.Seconds,
            cell.Case.SourceFor(seed).Shift, run.Fitness.Violation, run.ToTarget, cell.CommandFor(seed),
        });

    public static void Summary(TextWriter text, StudySummary study) => Write(
        text,
        "problem,dimension,algorithm,runs,feasible,failed,best,median,mean,deviation,worst,"
        + "success_rate,expected_evaluations,rank,seconds,shifted,target",
        from problem in study.Cases
        from cell in problem.Cells
        let s = cell.Statistics
        select new object?[]
        {
            problem.Problem, problem.Dimension, cell.Algorithm, study.Runs, s.Feasible, s.Failed, s.Best, s.Median, s.Mean, s.Deviation,
            s.Worst, s.SuccessRate, s.ExpectedEvaluations, cell.Rank, s.MeanSeconds, problem.Shifted, problem.Target,
        });

    public static void Tests(TextWriter text, StudySummary study) => Write(
        text,
        "test,problem,dimension,shifted,first,second,statistic,p,p_holm,effect,outcome,wins,ties,losses,contrast,least_p,verdict",
        [
            .. study.Cases.SelectMany(problem => problem.Tests.Select(
                object?[] (test) => ["rank-sum", problem.Problem, problem.Dimension, problem.Shifted, .. Fields(test, null)])),
            .. study.Overall.Pairs.Select(object?[] (pair) => ["signed-rank", null, null, null, .. Fields(pair.SignedRank, pair)]),
            .. new[] { study.Overall.Friedman }.OfType<FriedmanTest>().Select(
                object?[] (test) =>
                    ["friedman", .. new object?[5], test.Statistic, test.P, .. new object?[7], test.LeastP, test.Verdict.Words]),
        ]);

    public static void Ranks(TextWriter text, StudySummary study) => Write(
        text,
        "algorithm,mean_rank,wins,ties,losses,untestable",
        study.Overall.Standings.Select(object?[] (s) => [s.Algorithm, s.MeanRank, s.Wins, s.Ties, s.Losses, s.Untestable]));

    public static void TargetsReached(TextWriter text, StudySummary study) => Write(
        text,
        "dimension,cases,algorithm,evaluations,share",
        from shares in study.TargetsReached
        from curve in shares.Curves
        from point in shares.Evaluations.Zip(curve.Shares)
        select new object?[] { shares.Dimension, shares.Cases, curve.Algorithm, point.First, point.Second });

    private static object?[] Fields(PairTest test, PairSummary? pair) =>
    [
        test.First, test.Second, test.Statistic, test.P, test.AdjustedP, test.Effect, test.Outcome,
        pair?.Wins, pair?.Ties, pair?.Losses, pair?.Contrast, test.LeastP, test.Verdict.Words,
    ];

    private static void Write(TextWriter text, string header, IEnumerable<object?[]> rows)
    {
        var names = header.Split(',');
        foreach (var row in rows.Prepend(names))
        {
            text.Write($"{string.Join(',', names.Select((_, i) => Field(row.ElementAtOrDefault(i))))}\n");
        }
    }

    private static string Field(object? value) => value switch
    {
        string text => Quoting.ForCell(text),
        double number => double.IsFinite(number) ? Quantities.Text(number) : "",
        _ => FormattableString.Invariant($"{value}").ToLowerInvariant(),
    };
}
