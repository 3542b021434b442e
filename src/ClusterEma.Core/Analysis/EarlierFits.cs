using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Analysis;

/// <summary>
/// The optima that a fit has left for one that is hardly better, as when a higher frequency happens to follow the scatter. The answer's
/// standard errors say nothing of them, so it needs a warning.
/// </summary>
/// <param name="Points">The earliest first. Each is a sum of squares, followed by the values.</param>
internal sealed record EarlierFits(double[][] Points)
{
    private const int MostKept = 8;
    private const int MostNamed = 3;

    // A parameter is elsewhere if it is so many times as far away as its standard error and the sum of squares would allow.
    private const double Elsewhere = 10;

    // Sums that differ by less than this part are those of mirror images, as when two terms change places.
    private const double Rounding = 1e-9;

    public static EarlierFits None { get; } = new([]);

    /// <summary>Whether a fit's point is far from its best one, and as good but for rounding.</summary>
    public static bool IsMirrorImage(Problem problem, Evaluated found, Evaluated? best) =>
        problem.IsFit && best is not null && found.Fitness.IsCloseTo(best.Fitness, Rounding)
        && Tie.Between(problem.Space.Box, best.Point, found.Point, found.Fitness) is not null;

    /// <summary>These, and a fit's best point if it gives way to one that is far from it and hardly better.</summary>
    public EarlierFits After(Problem problem, ReadOnlySpan<double> best, Fitness before, ReadOnlySpan<double> found, Fitness fitness) =>
        before.IsFeasible && !fitness.IsCloseTo(before, Rounding) && Tie.Between(problem.Space.Box, best, found, fitness) is not null
        && IsAboutAsGood(problem, before.Cost, fitness.Cost)
            ? And(problem, new([[before.Cost, .. problem.Space.Decode([.. best])]]), fitness.Cost)
            : this;

    /// <summary>Of these and some later ones, those that are still about as good as the sum of squares <paramref name="least"/>.</summary>
    public EarlierFits And(Problem problem, EarlierFits later, double least) => later.Points is [] ? this
        : new([.. Points.Concat(later.Points).Where(fit => IsAboutAsGood(problem, fit[0], least)).Take(MostKept)]);

    /// <summary>Null unless one of them fits about as well as the answer, and lies far outside its standard errors.</summary>
    public string? Warning(Problem problem, double[] values, double least, FitSummary summary)
    {
        foreach (var fit in Points.Where(fit => IsAboutAsGood(problem, fit[0], least)))
        {
            var allowed = Elsewhere * Math.Sqrt(Math.Max(1, (fit[0] - least) / Math.Pow(summary.ResidualDeviation, 2)));
            double ErrorsAway(Element own) => Math.Abs(own.Value - values[own.Place])
                / summary.KnownErrors.GetValueOrDefault(own.Variable.ElementName(own.Index), double.PositiveInfinity);
            var named = Element.Of(problem, fit[1..]).Where(own => ErrorsAway(own) > allowed).OrderByDescending(ErrorsAway).Take(MostNamed)
                .Select(own => FormattableString.Invariant($"{own.Title(problem)} = {own.Value:G6}")).ToList();
            if (named.Count > 0)
            {
                return FormattableString.Invariant($"A point with {string.Join(", ", named)} fits about as well, with a sum of squares ")
                    + FormattableString.Invariant($"of {fit[0]:G6}. The data cannot decide between the two, and the standard errors do ")
                    + "not show that. Give bounds that leave only the one which makes sense.";
            }
        }

        return null;
    }

    public EarlierFits Persist(Archive archive)
    {
        List<double[]> fits = [.. Points];
        archive.Arrays(fits);
        return new([.. fits]);
    }

    // Whether it passes a likelihood-ratio test at 95 %. With p parameters, that quantile of chi-squared is close to p + 2√(2p).
    private static bool IsAboutAsGood(Problem problem, double sum, double least)
    {
        var parameters = FitProbes.ParametersOf(problem);
        return (problem.Residuals - parameters) * Math.Log(sum / least) <= parameters + (2 * Math.Sqrt(2.0 * parameters));
    }
}
