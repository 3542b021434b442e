using System.Collections.ObjectModel;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Runs;

/// <summary>Points of an earlier search, best first. A run takes as many of them as its budget affords.</summary>
internal sealed class BestFirst(IList<double[]> points) : ReadOnlyCollection<double[]>(points)
{
    /// <summary>Whether they run along a front instead, so that any part of them must be taken evenly.</summary>
    public bool IsFront { get; init; }
}

/// <summary>The limits and checks of <see cref="RunOptions.StartingPoints"/>.</summary>
internal static class StartingPoints
{
    public const int MostPoints = 10_000;

    /// <summary>As JSON, that many fit one request to a node.</summary>
    public const int MostNumbers = 1_000_000;

    /// <summary>The points, or of <see cref="BestFirst"/> those that take no more than a tenth of the budget.</summary>
    /// <remarks>A front may take half of it.</remarks>
    public static IReadOnlyList<double[]> Affordable(IReadOnlyList<double[]> points, long budget) => points switch
    {
        BestFirst { IsFront: true } when Math.Max(1, budget / 2) is var count && count < points.Count =>
            [.. Enumerable.Range(0, (int)count).Select(i => points[(int)(i * (points.Count - 1L) / Math.Max(1, count - 1))])],
        BestFirst { IsFront: false } => [.. points.Take((int)Math.Clamp(budget / 10, 1, MostPoints))],
        _ => points,
    };

    /// <summary>The options' points, or without any the variables' own starts. Variables that have none are drawn from the seed.</summary>
    public static IReadOnlyList<double[]> Of(Problem problem, RunOptions options, long seed)
    {
        if (options.HasPoints || problem.Variables.All(variable => variable.Starts is null))
        {
            return options.StartingPoints;
        }

        var (box, first) = (problem.Space.Box, 0);
        var point = new double[box.Stride];
        Moves.Scatter(point, box.Lower, box.Upper, new Generator((ulong)seed));
        var values = problem.Space.Decode(point);
        foreach (var variable in problem.Variables)
        {
            variable.Starts?.CopyTo(values, first);
            first += variable.Count;
        }

        return [values];
    }

    /// <summary>A copy of the points, which the caller may go on to change.</summary>
    public static double[][] Checked(Problem problem, IReadOnlyList<double[]> points, long budget)
    {
        points = Affordable(points, budget);
        CheckSize(points.Count, problem.Space.ValueCount);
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

        return problem.CreatePrecheck() is { } precheck
            ? [.. copies.Select(point => MovedInside(problem, precheck, point)).OfType<double[]>()] : copies;
    }

    /// <summary>The options' known points, each as its values followed by its row of outputs. Those that failed are left out.</summary>
    public static double[][] Known(Problem problem, RunOptions options)
    {
        var (count, width) = (problem.Space.ValueCount, problem.Layout.FirstResidual);
        CheckSize(options.KnownPoints.Count + options.KnownRows.Count, count + width);
        var rows = new List<double[]>();
        try
        {
            foreach (var row in options.KnownPoints.Select(point => (double[])[.. point.ToArray(), .. point.RowIn(problem)])
                .Concat(options.KnownRows))
            {
                problem.Space.Validate(
                    row.Length == count + width ? row.AsSpan(..count)
                        : throw new InputException($"It needs {count + width} numbers, not {row.Length}."));
                rows.Add([.. row]);
            }
        }
        catch (InputException error)
        {
            throw Mistake($"Known point {rows.Count + 1}: {error.Message}");
        }

        return [.. rows.Where(row => Array.TrueForAll(row, double.IsFinite))];
    }

    public static void CheckSize(int count, int numbersEach)
    {
        var numbers = (long)count * numbersEach;
        if (count > MostPoints || numbers > MostNumbers)
        {
            throw Mistake(
                $"There are {count} starting points with {numbers} numbers; "
                + $"the limits are {MostPoints} points and {MostNumbers} numbers.");
        }
    }

    // The objective is never called where a constraint that is checked first is broken, not even at the user's own point.
    private static double[]? MovedInside(Problem problem, Precheck precheck, double[] values) =>
        precheck.RejectValues(values) is null ? values
        : problem.Space.Encode(values) is var point && precheck.MoveInside(point) ? problem.Space.Decode(point)
        : null;

    private static InputException Mistake(string message) => new(message) { Option = "start" };
}
