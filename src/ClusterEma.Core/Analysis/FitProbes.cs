using System.Globalization;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Analysis;

/// <summary>The points around a fit's answer that measure the residuals' slopes, and the <see cref="FitSummary"/> that follows.</summary>
internal sealed class FitProbes
{
    public const int MostParameters = 100;

    // Chords to both sides that differ by more than this part of the slope show a kink, rounding or noise.
    private const double MostBend = 0.5;

    // Within this part of its size a parameter is on its bound.
    private const double OnBound = 1e-7;

    // The part of a value by which its second step is scaled, for a feature such as a narrow peak far from 0.
    private const double Fine = 1e-4;

    private readonly Problem _problem;
    private readonly Element[] _parameters;
    private readonly double _step;

    // For each parameter, one or two pairs of values beside its own.
    private readonly double[][][] _pairs;

    /// <param name="problem">The fit.</param>
    /// <param name="values">Its answer.</param>
    /// <param name="named">What a program printed there, which shows how it rounds.</param>
    public FitProbes(Problem problem, double[] values, OutputValues? named)
    {
        (_problem, _parameters) = (problem, [.. Element.Of(problem, values).Where(element => element.Variable.IsReal)]);
        _step = Math.Clamp(Math.Pow(10, -(problem.IsCostly ? DigitsOf(named) : 15) / 3.0), 1e-5, 0.03);

        // Where calls are cheap there is a second step, and the better of the two counts.
        _pairs = Array.ConvertAll(_parameters, own => problem.IsCostly
            ? [own.Beside(_step * own.Size)]
            : new[] { own.Beside(_step * own.Size), own.Beside(_step * SecondSize(own)) });
        Points = [.. _parameters.Zip(_pairs)
            .SelectMany(one => one.Second.SelectMany(pair => pair).Select(x => one.First.Moved(values, x)))];
    }

    public double[][] Points { get; }

    /// <summary>How many <see cref="Points"/> a problem has; 0 where it is no fit, or has too many parameters.</summary>
    public static int CountFor(Problem problem) =>
        problem.IsFit && Parameters(problem) is <= MostParameters and var count ? count * (problem.IsCostly ? 2 : 4) : 0;

    /// <summary>How many continuous values are not fixed.</summary>
    public static int Parameters(Problem problem) =>
        problem.Space.Elements().Count(one => one.Variable.IsReal && !new Axis(one.Variable, one.Element).IsFixed);

    /// <summary>The summary of a fit whose slopes were not measured.</summary>
    public static FitSummary Without(Problem problem, double sum, string reason) => Summary(problem, sum, Parameters(problem)) with
    {
        Reason = Parameters(problem) switch
        {
            0 => null,
            > MostParameters => $"Standard errors are computed for up to {MostParameters} parameters.",
            _ => reason,
        },
    };

    /// <param name="own">The row of outputs at the answer.</param>
    /// <param name="rows">Those at the points.</param>
    public FitSummary Summarize(double[] own, double[][] rows)
    {
        var (reasons, free, slopes) = (new List<string>(), new List<Element>(), new List<double[]>());
        var each = rows.Length / _parameters.Length;
        foreach (var (k, parameter) in _parameters.Index())
        {
            // A bend from curvature puts a slope off by its square, and one from the rounding of a fine step by itself.
            var (slope, bend) = _pairs[k].Select((pair, i) => Slopes(parameter, pair, own, rows.AsSpan((k * each) + (2 * i), 2))).Index()
                .MinBy(one => one.Index > 0 && !IsNearZero(parameter) ? one.Item.Bend : one.Item.Bend * one.Item.Bend).Item;
            var fault = parameter.Side(OnBound * parameter.Size) != 0 ? "is on a bound"
                : Array.TrueForAll(slope, number => number == 0) ? "has no effect on the model here"
                : !Array.TrueForAll(slope, double.IsFinite) ? "makes the model fail when it changes slightly"
                : bend > MostBend ? "does not change the model smoothly, perhaps because the output is rounded or noisy"
                : null;
            reasons.AddRange(fault is null ? [] : [$"{parameter.Title(_problem)} {fault}."]);
            free.AddRange(fault is null ? [parameter] : []);
            slopes.AddRange(fault is null ? [slope] : []);
        }

        var directions = new SingularValues(slopes, Math.Max(1e-7, 3 * _step * _step));
        var summary = Summary(_problem, own[0], directions.Rank);
        if (Obstacle(own, rows, summary, directions, free, slopes) is { } obstacle)
        {
            return summary with { Reason = obstacle };
        }

        var tangled =
            Enumerable.Range(0, free.Count).Where(k => directions.Nothings.Sum(nothing => nothing[k] * nothing[k]) > 1e-4).ToList();
        if (tangled.Count > 0)
        {
            reasons.Add($"{Listed(tangled.ConvertAll(k => free[k].Title(_problem)))} cannot be told apart: together they can change and "
                + "leave the model as it is. Fix one of them.");
        }

        var known = Enumerable.Range(0, free.Count).Except(tangled).ToList();
        double Correlation(int a, int b) => directions.Inverse(a, b) / Math.Sqrt(directions.Inverse(a, a) * directions.Inverse(b, b));
        return summary with
        {
            Reason = reasons.Count > 0 ? string.Join(' ', reasons) : null,
            KnownErrors = known.ToDictionary(
                k => free[k].Variable.ElementName(free[k].Index), k => summary.ResidualDeviation * Math.Sqrt(directions.Inverse(k, k))),
            Correlations = known.ConvertAll(a => known.ConvertAll(b => a == b ? 1 : Math.Clamp(Correlation(a, b), -1, 1))),
        };
    }

    private static bool IsNearZero(Element own) => Math.Abs(own.Value) < own.Size / 10;

    private static double SecondSize(Element own) => own.Value == 0 ? own.Size / 1000 : Math.Abs(own.Value) * (IsNearZero(own) ? 1 : Fine);

    private static FitSummary Summary(Problem problem, double sum, int parameters) => new()
    {
        DegreesOfFreedom = Math.Max(0, problem.Residuals - parameters),
        ResidualDeviation = problem.Residuals > parameters ? Math.Sqrt(sum / (problem.Residuals - parameters)) : double.NaN,
    };

    private static string Listed(List<string> names) => names is [var only] ? only : $"{string.Join(", ", names[..^1])} and {names[^1]}";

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

    private (double[] Slopes, double Bend) Slopes(Element parameter, double[] pair, double[] own, ReadOnlySpan<double[]> rows)
    {
        var (first, second, offset) = (rows[0], rows[1], _problem.Layout.FirstResidual);
        var all = Enumerable.Range(offset, _problem.Residuals).Select(i => parameter.Slope(pair, own[i], first[i], second[i])).ToList();
        var bend = Math.Sqrt(all.Sum(one => one.Bend * one.Bend) / all.Sum(one => one.Slope * one.Slope));
        return ([.. all.Select(one => one.Slope)], double.IsNaN(bend) ? double.PositiveInfinity : bend);
    }

    // What makes every standard error meaningless, or null.
    private string? Obstacle(
        double[] own, double[][] rows, FitSummary summary, SingularValues directions, List<Element> free, List<double[]> slopes)
    {
        var (limits, residuals) = (_problem.Limits, own[_problem.Layout.FirstResidual..]);
        var binding = Enumerable.Range(0, limits.Count)
            .FirstOrDefault(i => limits.IsEquality[i] || rows.Append(own).Any(row => limits.SlackIn(row, i) < 0), -1);

        // At the least sum no step along the slopes would gain. A sum that is only rounding cannot show that.
        var step = directions.Solve(residuals);
        var gain = residuals.Select((_, i) => Math.Pow(slopes.Zip(step).Sum(one => one.First[i] * one.Second), 2)).Sum();
        var model = free.Select((parameter, k) => directions.Length(k) * Math.Abs(parameter.Value)).Sum();
        var isExact = Math.Sqrt(own[0]) <= Math.Max(1e-10, Math.Pow(_step, 3)) * model;
        return binding >= 0 ? $"The constraint '{_problem.Constraints[binding].Name}' binds, so the data alone do not decide the answer."
            : summary.DegreesOfFreedom == 0 ? "There are no more observations than parameters, so their scatter is unknown."
            : gain > Math.Pow(summary.ResidualDeviation, 2) && !isExact
                ? "The search has not reached the least sum of squares. Give it more evaluations."
            : null;
    }
}
