using ClusterEma.Analysis;
using ClusterEma.Explaining;
using ClusterEma.Model;

namespace ClusterEma;

/// <summary>Why a point is the answer: what holds it back, which variables matter, and what else would do nearly as well.</summary>
public sealed record Explanation
{
    internal Explanation()
    {
    }

    /// <summary>Whether it comes from a model of earlier evaluations, and not from new ones.</summary>
    public bool IsEstimate { get; internal init; }

    /// <summary>The constraints and bounds that bind.</summary>
    public IReadOnlyList<Binding> Binding { get; internal init; } = [];

    /// <summary>For up to 24 variables, those with the greatest <see cref="Slice.Effect"/> first.</summary>
    public IReadOnlyList<Slice> Slices { get; internal init; } = [];

    /// <summary>
    /// Up to three evaluated, feasible points within 2 % of the best value. Each differs from the answer and from the others by a tenth
    /// of some variable's range. There may be others that were not found.
    /// </summary>
    public IReadOnlyList<Solution> Alternatives { get; internal init; } = [];

    /// <summary>
    /// Calls the objective, on this thread: about 4 times for each variable, 21 times for each slice, and for alternatives.
    /// </summary>
    /// <param name="problem">One with a single objective, no noise, and up to 300 variables.</param>
    /// <param name="best">Its answer, which is feasible.</param>
    /// <param name="searchEvaluations">The calls that each of up to three searches for an alternative may make.</param>
    /// <exception cref="InputException">The problem or the point is not such a one.</exception>
    public static Explanation Measure(Problem problem, Solution best, long searchEvaluations = 0)
    {
        var (values, row) = Checked(problem, best);
        using var evaluator = problem.CreateEvaluator();
        var (precheck, evaluate) = (problem.CreatePrecheck(), Prices.Evaluating(problem, evaluator));
        RowAt sample = point =>
            precheck?.RejectValues(point) is null ? evaluate(point) : [double.NaN, .. precheck.Numbers, .. new double[row.Length]];
        var slices = Slicer.Through(problem, values, sample, _ => (double.NegativeInfinity, double.PositiveInfinity));
        return new()
        {
            Binding = best.Binding ?? new Prices(problem, sample, isEstimate: false).At(values, row),
            Slices = slices,
            Alternatives = new Alternatives(problem, best, slices).Search(searchEvaluations),
        };
    }

    /// <summary>Makes no call. With too few evaluations for a model, or over 100 variables, it has only alternatives.</summary>
    /// <param name="problem">One with a single objective, no noise, and up to 300 variables.</param>
    /// <param name="best">Its answer, which is feasible.</param>
    /// <param name="evaluations">Points whose values are known, such as those of <see cref="Problem.Describe"/>.</param>
    /// <exception cref="InputException">The problem or the point is not such a one.</exception>
    public static Explanation Estimate(Problem problem, Solution best, IEnumerable<Solution> evaluations) =>
        Estimate(problem, best, [.. evaluations.Select(point => (point.ToArray(), point.RowIn(problem), point.NamedIn(problem)))]);

    internal static Explanation Estimate(Problem problem, Solution best, List<(double[] Values, double[] Row, OutputValues? Named)> record)
    {
        var (values, row) = Checked(problem, best);
        var model = RecordModel.Of(problem, [(values, row), .. record.Select(evaluation => (evaluation.Values, evaluation.Row))]);
        var slices = model is null ? [] : Slicer.Through(problem, values, model.Predict, model.Extent);
        return new()
        {
            IsEstimate = true,
            Binding = model is null ? [] : new Prices(problem, model.Predict, isEstimate: true).At(values, row),
            Slices = slices,
            Alternatives = new Alternatives(problem, best, slices).Among(record),
        };
    }

    /// <summary>Why this point cannot be explained, or null.</summary>
    internal static string? Obstacle(Problem problem, Solution best) =>
        problem.IsTradeOff ? "A trade-off has no single answer to explain. Its front shows what each objective costs the others."
        : problem.IsNoisy || problem.AddsNoise || best.StandardError is not null
            ? "The objective is noisy, so its slopes cannot be measured."
        : !best.IsFeasible ? "The best point is not feasible, so it is no answer to explain."
        : !Prices.Suits(problem) ? $"An answer is explained for up to {Prices.MostVariables} variables and 10,000 constraints."
        : null;

    private static (double[] Values, double[] Row) Checked(Problem problem, Solution best)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(best);
        problem.Space.Validate(best.ToArray());
        return Obstacle(problem, best) is { } obstacle ? throw new InputException(obstacle) : (best.ToArray(), best.RowIn(problem));
    }
}
