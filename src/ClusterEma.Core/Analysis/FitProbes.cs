using System.Globalization;
using ClusterEma.Algorithms.Descent;
using ClusterEma.Model;

namespace ClusterEma.Analysis;

/// <summary>
/// The points around a fit's answer that measure the residuals' slopes. Every parameter gets a step to each side, and where the budget has
/// room a second one, whose length follows from what the first showed. The better of the two counts.
/// </summary>
internal sealed class FitProbes
{
    public const int MostParameters = 100;

    // A program gets the second steps only where all the steps take no more than one call in so many.
    private const int BudgetPerCall = 6;

    // The limits of a second step: its part of the parameter's size, and the bend that the model's curvature would give it.
    private const double LongestStep = 0.3;
    private const double MostCurvature = 0.3;

    // Most models bend by about as much as the step is of the parameter's size. So many times that is strong.
    private const double StrongBend = 30;

    private readonly Problem _problem;
    private readonly double[] _values;
    private readonly IReadOnlyList<double[]> _rows;
    private readonly double _lastDigits;

    // The pairs of values beside the parameters' own: the first of each, and once those have their rows the second of each.
    private readonly double[][] _pairs;

    /// <param name="problem">The fit.</param>
    /// <param name="values">Its answer.</param>
    /// <param name="answer">Its outputs there. What a program printed shows how it rounds.</param>
    /// <param name="rows">The outputs at those of the <see cref="Points"/> that are done.</param>
    /// <param name="calls">As <see cref="CountFor"/> gives them.</param>
    public FitProbes(Problem problem, double[] values, Evaluated answer, IReadOnlyList<double[]> rows, int calls)
    {
        (_problem, _values, Own, _rows) = (problem, values, answer.Outputs, rows);
        Parameters = [.. Element.Of(problem, values).Where(element => element.Variable.IsReal)];
        Step = Math.Clamp(Math.Pow(10, -(problem.IsCostly ? DigitsOf(answer.Named) : 15) / 3.0), 1e-5, 0.03);
        _pairs = Array.ConvertAll(Parameters, own => own.Beside(Step * own.Size));
        var (meter, residuals) = (new RoundingMeter(problem.IsCostly ? problem.Residuals : 0), problem.Layout.FirstResidual);
        foreach (var row in FirstRows)
        {
            meter.Observe(Own.AsSpan(residuals), row.AsSpan(residuals));
        }

        _lastDigits = meter.Length;
        if (calls > 2 * _pairs.Length && rows.Count >= 2 * _pairs.Length)
        {
            var precheck = problem.CreatePrecheck();
            _pairs = [.. _pairs, .. Parameters.Select((_, k) => SecondPair(k, precheck))];
        }
    }

    public Element[] Parameters { get; }

    /// <summary>The row of outputs at the answer.</summary>
    public double[] Own { get; }

    /// <summary>The rows at the first steps, as far as they are done.</summary>
    public IEnumerable<double[]> FirstRows => _rows.Take(2 * Parameters.Length);

    /// <summary>The first step, as a part of a parameter's size.</summary>
    public double Step { get; }

    /// <summary>What the rounding of a program's outputs adds to the square of a residual, on average.</summary>
    public double RoundingVariance => _lastDigits * _lastDigits / 12 / _problem.Residuals;

    /// <summary>Those that are known so far.</summary>
    public double[][] Points => [.. _pairs.SelectMany((pair, i) => pair.Select(x => Parameters[i % Parameters.Length].Moved(_values, x)))];

    /// <summary>How many points a problem has in the end; 0 where it is no fit, or has too many parameters.</summary>
    public static int CountFor(Problem problem, long? budget) => problem.IsFit && ParametersOf(problem) is <= MostParameters and var count
        ? count * (problem.IsCostly && budget < BudgetPerCall * 4 * count ? 2 : 4)
        : 0;

    /// <summary>How many continuous values are not fixed.</summary>
    public static int ParametersOf(Problem problem) =>
        problem.Space.Elements().Count(one => one.Variable.IsReal && !new Axis(one.Variable, one.Element).IsFixed);

    /// <summary>Those of the k-th parameter, once all points are done.</summary>
    public ResidualSlopes SlopesOf(int k)
    {
        var first = Measure(k);
        if (_pairs.Length == Parameters.Length)
        {
            return first;
        }

        // Only a bend from rounding or noise falls as the step grows.
        var second = Measure(Parameters.Length + k);
        return _problem.IsCostly && second.Step > first.Step && (second.Bend < first.Bend || first.HasNoEffect)
            ? second with { Rounding = Math.Max(second.Rounding, first.Gap / second.Change) }
            : second.Error < first.Error ? second : first;
    }

    // The median of the significant digits, since some of a program's outputs may be round by nature.
    private static int DigitsOf(OutputValues? named)
    {
        int[] digits =
        [
            .. (named?.Numbers.MaxBy(numbers => numbers.Length) ?? []).Take(1000).Where(number => number != 0)
                .Select(number => number.ToString("R", CultureInfo.InvariantCulture).Split('E')[0].Replace(".", "").Trim('-', '0').Length)
                .Order(),
        ];
        return digits is [] ? 8 : digits[digits.Length / 2];
    }

    // The step at which the errors from rounding and from curvature are least together.
    private double[] SecondPair(int k, Precheck? precheck)
    {
        var (own, first) = (Parameters[k], Measure(k));

        // A strong bend that is small beside the scatter of the data is likelier a solver's noise than a narrow feature.
        var mayBeNoise = _problem.IsCostly && first.Bend > StrongBend * Step && first.Gap < Math.Sqrt(Own[0]) / 3;
        first = mayBeNoise ? first with { Rounding = Math.Max(first.Rounding, first.Bend) } : first;
        var factor = first.HasNoEffect ? double.MaxValue
            : double.IsInfinity(first.Bend) ? 0
            : Math.Min(Math.Cbrt(first.Rounding / Math.Pow(first.Curvature, 2)), MostCurvature / first.Curvature);
        var size = own.Size * Math.Clamp(factor, Step, LongestStep / Step);

        // The step may have been far too long for a value near 0, whose size is a guess.
        var pair = own.Beside(Step * (factor >= 1 || own.Value == 0 ? size : Math.Min(size, Math.Abs(own.Value))));
        return pair.Any(x => precheck?.RejectValues(own.Moved(_values, x)) is not null) ? _pairs[k] : pair;
    }

    private ResidualSlopes Measure(int pair)
    {
        var (parameter, beside) = (Parameters[pair % Parameters.Length], _pairs[pair]);
        var (first, second, step) = (_rows[2 * pair], _rows[(2 * pair) + 1], Math.Abs(beside[0] - parameter.Value));
        var all = Enumerable.Range(_problem.Layout.FirstResidual, _problem.Residuals)
            .Select(i => parameter.Slope(beside, Own[i], first[i], second[i])).ToList();
        var length = Math.Sqrt(all.Sum(one => one.Slope * one.Slope));
        var gap = step * Math.Sqrt(all.Sum(one => one.Bend * one.Bend));

        // Rounding errors have a variance of a twelfth of the last digit squared, and a bend adds up six of those variances.
        var rounding = Math.Max(_lastDigits / Math.Sqrt(2) / (step * length), Math.Pow(Step, 3) * parameter.Size / step);
        return new([.. all.Select(one => one.Slope)], step / parameter.Size, step * length, gap, rounding);
    }
}
