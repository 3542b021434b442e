using ClusterEma.Algorithms.Descent;
using ClusterEma.Algorithms.Evolution;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>The searches that measure slopes.</summary>
internal static class DescentSearches
{
    // Evaluations per variable below which measuring the slopes of a large problem costs more than it gains.
    private const double LeastForSlopes = 60;

    private static readonly Parameter Switch = SearchInfo.SwitchFor("sqp", "Use descents along measured slopes.");

    /// <summary>One descent to the nearest optimum.</summary>
    public static SearchInfo Descent { get; } = new(
        new SearchName(7, "descent", "sqp"),
        Switch,
        (setup, _) => setup.Box.Dimension > CmaStart.LargestFull ? new LimitedBfgs(setup) : new Hopping(setup, once: true))
    {
        Suits = problem =>
            SuitsSqp(problem) || problem is { IsLarge: true, HasContinuous: true, IsConstrained: false, PerVariable: >= LeastForSlopes },
        Trial = (problem, room) => problem.IsLarge ? (long)(room * problem.TrialShare) : Math.Min(Length(problem), Room(problem, room)),

        // A second descent from the same point would take the same steps.
        Beside = _ => CmaesSearches.Narrow,
    };

    /// <summary>Descents from one starting point after another. Only a descent can follow a curved equality.</summary>
    public static SearchInfo Hopping { get; } =
        new(new SearchName(8, "hopping", "sqp"), Switch, (setup, _) => new Hopping(setup, once: false))
        {
            Suits = SuitsSqp,
            Share = problem => problem.IsConstrained ? new(problem.HasCurvedEquality ? 10 : 3, Place: 1)
                : problem is { IsAmple: true, IsSmall: true } ? new(1.5, Place: 3)
                : default,
            Recombining = problem => problem.Pilots.FavourDescents ? 1
                : AnnealingSearch.Info.RecombiningOn(problem) is > 0 and var annealing ? Math.Min(1 - annealing, Shares.AfterAnnealing)
                : !problem.IsConstrained ? 0
                : EliteSearches.Crossing.RecombiningOn(problem) > 0 ? Shares.AfterCrossing
                : Shares.Recombining,
            BuildsOnBest = true,
        };

    // Enough steps to learn the curvature. While it waits for one, copies spend what is in flight.
    private static long Length(ProblemTraits problem) =>
        (60L + (4L * problem.Dimension)) * Math.Max(problem.Dimension + 8, problem.Setup.InFlight + problem.Setup.WideBatch);

    private static long Room(ProblemTraits problem, long room) => (long)(problem.BetsOnBlocks
        ? room * problem.TrialShare
        : Math.Max(room * Shares.Descent, problem.Races == 0 ? problem.Budget * Shares.FirstDescent : 0));

    private static bool SuitsSqp(ProblemTraits problem) =>
        problem is { HasContinuous: true, IsLarge: false, Constraints: <= Sqp.MostConstraints };
}
