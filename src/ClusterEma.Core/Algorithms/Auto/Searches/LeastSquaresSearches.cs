using ClusterEma.Algorithms.Descent;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The searches for a sum of squares whose residuals are known.</summary>
internal static class LeastSquaresSearches
{
    private static readonly Parameter Switch =
        SearchInfo.SwitchFor("least-squares", "Use Levenberg-Marquardt, for a fit or another sum of squares.");

    /// <summary>From the best point, and then from others.</summary>
    public static SearchInfo Opening { get; } =
        new(new SearchName(16, "leastsquares", "least squares"), Switch, (setup, _) => new LeastSquares(setup, isStartReached: false))
        {
            Suits = Suits,
            Opening = (problem, left) => left < 3 * (problem.Dimension + 2) ? 0
                : (long)(left * (problem.IsConstrained
                    ? Shares.ConstrainedSquares : problem.IsScarce ? Shares.ScarceSquares : Shares.Squares)),
            Beside = _ => CmaesSearches.Narrow,
        };

    /// <summary>From others only.</summary>
    public static SearchInfo Starts { get; } =
        new(new SearchName(17, "leastsquaresstarts", "least squares"), Switch, (setup, _) => new LeastSquares(setup, isStartReached: true))
        {
            Suits = Suits,
            Share = problem => problem.IsConstrained ? default : new(4, Place: 0),
            BuildsOnBest = true,
        };

    private static bool Suits(ProblemTraits problem) =>
        problem is { HasContinuous: true, HasOrderings: false, Dimension: <= LeastSquares.MostVariables, Setup.IsNoisy: false }
        && (long)problem.Setup.Limits.Layout.Residuals * problem.Dimension is > 0 and <= LeastSquares.MostSlopes;
}
