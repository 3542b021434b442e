using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Analysis;

/// <summary>Gives the row of outputs at the user's values, by an evaluation or from a model.</summary>
internal delegate double[] RowAt(double[] values);

/// <summary>
/// Finds the constraints and bounds that bind at a point, and their Lagrange multipliers: at an optimum the objective's slope is a sum
/// of multiples of theirs. Where it is not, as at a point that is no optimum, none has a price.
/// </summary>
/// <param name="problem">Whose point it is.</param>
/// <param name="sample">Called twice for each continuous variable.</param>
/// <param name="isEstimate">Whether that is a model, and the point only near an optimum.</param>
internal sealed class Prices(Problem problem, RowAt sample, bool isEstimate)
{
    public const int MostVariables = 300;

    private const int MostSlopes = 3_000_000;

    // As parts of the variables' sizes: the step for a slope, and how near a limit must be to bind.
    private readonly double _step = isEstimate ? 1e-3 : 1e-5;
    private readonly double _near = isEstimate ? 3e-3 : 1e-6;

    // The part of the objective's slope that may stay unexplained.
    private readonly double _slop = isEstimate ? 0.2 : 0.01;

    /// <summary>Evaluates by the problem's own objective. A failed evaluation gives NaN.</summary>
    public static RowAt Evaluating(Problem problem, Evaluator evaluator) => values =>
    {
        var outputs = new Outputs(1, problem.Layout);
        evaluator.Evaluate(Points.Single(values), outputs);
        return [.. outputs.Row(0)];
    };

    /// <summary>Null unless the point is feasible, and measuring its slopes costs its user nothing.</summary>
    public static Binding[]? OfFormulas(Problem problem, double[] values, double[] row)
    {
        if (problem is not { IsFormula: true, IsNoisy: false, AddsNoise: false, IsOfFirstRelease: false, IsTradeOff: false }
            || !problem.Judge(row).IsFeasible || !Suits(problem))
        {
            return null;
        }

        using var evaluator = problem.Unwrapped.CreateEvaluator();
        return new Prices(problem, Evaluating(problem, evaluator), isEstimate: false).At(values, row);
    }

    public static bool Suits(Problem problem) =>
        problem.Space.ValueCount <= MostVariables && (long)problem.Space.ValueCount * problem.Layout.FirstSize <= MostSlopes;

    /// <param name="values">A feasible point.</param>
    /// <param name="row">Its outputs.</param>
    public Binding[] At(double[] values, double[] row)
    {
        var (own, first) = (isEstimate ? sample(values) : row, problem.Layout.FirstConstraint);
        var elements = Element.Of(problem, values).Where(element => element.Variable.IsReal).ToList();

        // For each variable and output: the slope in parts of the variable's size, and the bend.
        var slopes = elements.ConvertAll(element =>
        {
            var beside = element.Beside(_step * element.Size);
            var (one, other) = (sample(element.Moved(values, beside[0])), sample(element.Moved(values, beside[1])));
            return Enumerable.Range(0, problem.Layout.FirstSize).Select(i => element.Slope(beside, own[i], one[i], other[i]))
                .Select(slope => (Slope: slope.Slope * element.Size, Bend: slope.Bend * element.Size)).ToArray();
        });
        double Steepness(int output) => slopes.Sum(all => double.IsFinite(all[output].Slope) ? Math.Abs(all[output].Slope) : 0);
        var binding = Enumerable.Range(0, problem.Limits.Count).Where(i =>
            problem.Limits.IsEquality[i] || problem.Limits.SlackIn(row, i) <= Math.Max(_near * Steepness(first + i), 1e-12)).ToList();
        var sides = elements.ConvertAll(element => element.Side(_near * element.Size));

        // A variable on a bound or at a kink is held there by any slope within some range, so it gives no equation.
        bool IsSmooth(int k) => binding.Select(i => first + i).Prepend(0).All(i => Math.Abs(slopes[k][i].Bend) <= 0.02 * Steepness(i));
        var free = Enumerable.Range(0, elements.Count).Where(k => sides[k] == 0 && IsSmooth(k)).ToList();
        var columns = binding.ConvertAll(i => free.Select(k => slopes[k][first + i].Slope).ToArray());
        var system = binding.Count <= MostVariables && !problem.IsTradeOff ? new SingularValues(columns, isEstimate ? 0.01 : 1e-6) : null;
        var multipliers = system?.Solve([.. free.Select(k => -problem.Signed(slopes[k][0].Slope))]) ?? new double[binding.Count];
        var nothings = system?.Nothings.ToList() ?? [];

        // What a variable's own slope leaves once the constraints have had their part. Null where that part is not determined.
        double? Rest(int k) => nothings.Exists(nothing => Math.Abs(binding.Select((i, b) =>
            nothing[b] / system!.Length(b) * slopes[k][first + i].Slope).Sum()) > 1e-6 * binding.Select((i, b) =>
            Math.Abs(slopes[k][first + i].Slope) / system!.Length(b)).Sum())
            ? null
            : problem.Signed(slopes[k][0].Slope) + binding.Select((i, b) => multipliers[b] * slopes[k][first + i].Slope).Sum();
        double? Own(int b) => nothings.Exists(nothing => Math.Abs(nothing[b]) > 1e-3) ? null : multipliers[b];

        var allowed = _slop * Steepness(0);
        var isOptimum = system is not null && free.Sum(k => Math.Abs(Rest(k) ?? 0)) <= allowed
            && binding.Select((i, b) => problem.Limits.IsEquality[i] ? 0 : Own(b) * Steepness(first + i)).All(pull => !(pull < -allowed))
            && sides.Select((side, k) => side == 0 ? 0 : side * Rest(k)).All(pull => !(pull > allowed));
        double? Price(double? multiplier, bool isEquality = false) => isOptimum && multiplier is { } known && double.IsFinite(known)
            ? problem.Signed(-(isEquality ? known : Math.Max(0, known))) + 0.0
            : null;
        return
        [
            .. binding.Select((i, b) => problem.Limits.IsEquality[i]
                ? new Binding(problem.Constraints[i].Name, BindingKind.Equality, Price(Own(b), isEquality: true))
                : new Binding(problem.Constraints[i].Name, BindingKind.Inequality, Price(Own(b)))),
            .. Enumerable.Range(0, elements.Count).Where(k => sides[k] != 0).Select(k => new Binding(
                elements[k].Title(problem), sides[k] < 0
                    ? BindingKind.Min
                    : BindingKind.Max, Price(-sides[k] * Rest(k) / elements[k].Size))),
        ];
    }
}
