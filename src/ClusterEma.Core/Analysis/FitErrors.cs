using ClusterEma.Kernels;

namespace ClusterEma.Analysis;

/// <summary>A fit's standard errors from the slopes of its <see cref="FitProbes"/>, or the reason why there are none.</summary>
internal static class FitErrors
{
    // The most that the errors of the slopes may account for, of what tells the parameters apart.
    private const double MostBlur = 0.2;

    // Within this part of its size a parameter is on its bound.
    private const double OnBound = 1e-7;

    /// <summary>The summary of a fit whose slopes were not measured.</summary>
    public static FitSummary Without(Problem problem, double sum, string reason) =>
        Summary(problem, sum, FitProbes.ParametersOf(problem)) with
        {
            Reason = FitProbes.ParametersOf(problem) switch
            {
                0 => null,
                > FitProbes.MostParameters => $"Standard errors are computed for up to {FitProbes.MostParameters} parameters.",
                _ => reason,
            },
        };

    /// <summary>The summary of a fit whose probes are all done.</summary>
    public static FitSummary Summarize(Problem problem, FitProbes probes)
    {
        var (reasons, free, effects, isUnmeasured) = (new List<string>(), new List<Element>(), new List<ResidualSlopes>(), false);
        foreach (var (k, parameter) in probes.Parameters.Index())
        {
            var measured = probes.SlopesOf(k);
            var held = parameter.Side(OnBound * parameter.Size) != 0 ? "is on a bound"
                : measured.HasNoEffect ? "has no effect on the model here"
                : null;
            var fault = held ?? (!Array.TrueForAll(measured.Slopes, double.IsFinite) ? "makes the model fail when it changes slightly"
                : !measured.IsSmooth ? "does not change the model smoothly, perhaps because the output is rounded or noisy"
                : null);
            if (fault is null)
            {
                free.Add(parameter);
                effects.Add(measured);
            }
            else
            {
                reasons.Add($"{parameter.Title(problem)} {fault}.");
                isUnmeasured |= held is null;
            }
        }

        var (own, slopes) = (probes.Own, effects.ConvertAll(effect => effect.Slopes));
        var directions = new SingularValues(slopes, Math.Max(1e-7, 3 * probes.Step * probes.Step));
        var summary = Summary(problem, own[0], directions.Rank);
        var obstacle = Binding(problem, [own, .. probes.FirstRows])
            ?? (summary.DegreesOfFreedom == 0 ? "There are no more observations than parameters, so their scatter is unknown."
            : IsShort(own[problem.Layout.FirstResidual..], summary, directions, free, slopes, probes)
                ? "The search has not reached the least sum of squares. Give it more evaluations"
                    + (problem.IsCostly ? ", or let the model print more digits." : ".")
            : null);

        // To leave out a parameter that is free to move would make the others look better known than they are.
        if (obstacle is not null || isUnmeasured)
        {
            return summary with { Reason = obstacle ?? string.Join(' ', reasons) };
        }

        var tangled =
            Enumerable.Range(0, free.Count).Where(k => directions.Nothings.Sum(nothing => nothing[k] * nothing[k]) > 1e-4).ToList();
        if (tangled.Count > 0)
        {
            reasons.Add($"{Listed(tangled.ConvertAll(k => free[k].Title(problem)))} cannot be told apart: together they can change and "
                + "leave the model as it is. Fix one of them.");
        }

        var known = Enumerable.Range(0, free.Count).Except(tangled).ToList();
        if (known.Sum(k => Math.Pow(effects[k].Error * directions.Length(k), 2) * directions.Inverse(k, k)) > MostBlur)
        {
            return summary with { Reason = "The model's output is too coarse or noisy to show what tells the parameters apart." };
        }

        double Correlation(int a, int b) => directions.Inverse(a, b) / Math.Sqrt(directions.Inverse(a, a) * directions.Inverse(b, b));
        return summary with
        {
            Reason = reasons.Count > 0 ? string.Join(' ', reasons) : null,
            KnownErrors = known.ToDictionary(
                k => free[k].Variable.ElementName(free[k].Index), k => summary.ResidualDeviation * Math.Sqrt(directions.Inverse(k, k))),
            Correlations = known.ConvertAll(a => known.ConvertAll(b => a == b ? 1 : Math.Clamp(Correlation(a, b), -1, 1))),
        };
    }

    private static FitSummary Summary(Problem problem, double sum, int parameters) => new()
    {
        DegreesOfFreedom = Math.Max(0, problem.Residuals - parameters),
        ResidualDeviation = problem.Residuals > parameters ? Math.Sqrt(sum / (problem.Residuals - parameters)) : double.NaN,
    };

    private static string Listed(List<string> names) => names is [var only] ? only : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    private static string? Binding(Problem problem, double[][] rows) => Enumerable.Range(0, problem.Limits.Count)
        .Where(i => problem.Limits.IsEquality[i] || rows.Any(row => problem.Limits.SlackIn(row, i) < 0))
        .Select(i => $"The constraint '{problem.Constraints[i].Name}' binds, so the data alone do not decide the answer.").FirstOrDefault();

    // At the least sum no step along the slopes would gain, beyond fitting the rounding. A sum that is all rounding cannot show that.
    private static bool IsShort(
        double[] residuals, FitSummary summary, SingularValues directions, List<Element> free, List<double[]> slopes, FitProbes probes)
    {
        var step = directions.Solve(residuals);
        var gain = residuals.Select((_, i) => Math.Pow(slopes.Zip(step).Sum(one => one.First[i] * one.Second), 2)).Sum();
        var model = free.Select((parameter, k) => directions.Length(k) * Math.Abs(parameter.Value)).Sum();
        var isExact = Math.Sqrt(residuals.Sum(residual => residual * residual)) <= Math.Max(1e-10, Math.Pow(probes.Step, 3)) * model;
        return gain > Math.Pow(summary.ResidualDeviation, 2) + (2 * free.Count * probes.RoundingVariance) && !isExact;
    }
}
