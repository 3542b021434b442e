using ClusterEma.Problems.Sources;

namespace ClusterEma.Studies.Replication;

internal sealed record Verdict(bool Holds, string Evidence);

/// <summary>Something that a paper says, and how the figures decide it.</summary>
internal sealed record Claim(string Statement, Func<Findings, Verdict> Judge)
{
    private const int MostNamed = 6;

    /// <summary>Ours is at least as good as each published figure, within its slack.</summary>
    public static Claim Reached(string statement, Table table, Func<Cell, bool>? only = null) => new(statement, findings =>
    {
        Figure[] figures = [.. findings[table].Where(figure => figure.Cell.Published is not null && only?.Invoke(figure.Cell) != false)];
        string[] missed = [.. figures.Where(figure => !figure.Cell.IsReachedBy(figure.Ours)).Select(figure => figure.Cell.Label)];
        var shifted = figures.Any(figure => figure.Shifted is not null)
            ? $", {figures.Count(figure => figure.Cell.IsReachedBy(figure.Shifted))} when shifted"
            : "";
        return new Verdict(missed.Length == 0, $"Reached {figures.Length - missed.Length} of {figures.Length}{shifted}.{Missed(missed)}");
    });

    /// <summary>An error that is negligible as published stays so when the optimum moves.</summary>
    public static Claim Unbiased(string statement, Table table) => new(statement, findings =>
    {
        Figure[] solved = [.. findings[table].Where(figure => figure.Ours <= Cell.Negligible)];
        var kept = solved.Count(figure => figure.Shifted <= Cell.Negligible);
        return new Verdict(kept > 0 && kept == solved.Length, $"Of {solved.Length} solved as published, {kept} stay solved when shifted.");
    });

    /// <summary>In most of the rows where the target is reached, the least figure is in one of the favoured columns alone.</summary>
    public static Claim MostlyLeast(string statement, Table table, params string[] favoured) => new(statement, findings =>
    {
        var rows = findings[table].GroupBy(figure => figure.Cell.Row).Where(row => row.Any(f => double.IsFinite(f.Ours))).ToList();
        var won = rows.Count(row => Least(row, true) < Least(row, false));
        return new Verdict(2 * won > rows.Count, $"True in {won} of the {rows.Count} rows where the target is reached.");

        double Least(IEnumerable<Figure> row, bool isFavoured) =>
            row.Where(figure => favoured.Contains(figure.Cell.Column) == isFavoured).Min(figure => figure.Ours);
    });

    /// <summary>The point that a paper prints has the value printed beside it, up to what rounding the point explains.</summary>
    public static Claim Printed(string statement, string problem, double[] point, double value, double slack) => new(statement, _ =>
    {
        var actual = Solution.At(new ProblemSource(problem).Load().Problem, point, out var _).Value;
        return new Verdict(Math.Abs(actual - value) <= slack, FormattableString.Invariant($"It evaluates to {actual:0.0000}."));
    });

    private static string Missed(string[] labels) => labels.Length is 0 or > MostNamed ? "" : $" Missed: {string.Join(", ", labels)}.";
}
