using System.Collections.ObjectModel;

namespace ClusterEma.Runs;

/// <summary>Points of an earlier search, best first. A run takes as many of them as its budget affords.</summary>
internal sealed class BestFirst(IList<double[]> points) : ReadOnlyCollection<double[]>(points);

/// <summary>The limits and checks of <see cref="RunOptions.StartingPoints"/>.</summary>
internal static class StartingPoints
{
    public const int MostPoints = 10_000;

    /// <summary>As JSON, that many fit one request to a node.</summary>
    public const int MostNumbers = 1_000_000;

    /// <summary>The points, or of <see cref="BestFirst"/> those that take no more than a tenth of the budget.</summary>
    public static IReadOnlyList<double[]> Affordable(IReadOnlyList<double[]> points, long budget) =>
        points is BestFirst ? [.. points.Take((int)Math.Clamp(budget / 10, 1, MostPoints))] : points;

    /// <summary>A copy of the points, which the caller may go on to change.</summary>
    public static double[][] Checked(Problem problem, IReadOnlyList<double[]> points, long budget)
    {
        points = Affordable(points, budget);
        CheckSize(problem, points.Count);
        if (points.Count > budget)
        {
            throw Mistake($"{points.Count} starting points need as many evaluations, but the budget is {budget}.");
        }

        double[][] copies = [.. points.Select(point => point?.ToArray() ?? [])];
        foreach (var (index, point) in copies.Index())
        {
            try
            {
                problem.Space.Validate(point);
            }
            catch (InputException error)
            {
                throw Mistake($"Starting point {index + 1}: {error.Message}");
            }
        }

        return copies;
    }

    public static void CheckSize(Problem problem, int count)
    {
        var numbers = (long)count * problem.Space.ValueCount;
        if (count > MostPoints || numbers > MostNumbers)
        {
            throw Mistake(
                $"There are {count} starting points with {numbers} numbers; "
                + $"the limits are {MostPoints} points and {MostNumbers} numbers.");
        }
    }

    private static InputException Mistake(string message) => new(message) { Option = "start" };
}
