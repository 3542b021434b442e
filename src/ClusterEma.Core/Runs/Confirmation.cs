using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>A run's last calls, which evaluate its answer again: one, or under noise enough for a mean.</summary>
/// <param name="Point">The answer as the search saw it.</param>
/// <param name="Values">The same point as the user's values.</param>
/// <param name="After">Why the search had ended.</param>
/// <param name="Calls">How many calls it is to have.</param>
/// <param name="Rows">The outputs of those that are done, in order.</param>
internal sealed record Confirmation(Evaluated Point, double[] Values, StopReason After, int Calls, double[][] Rows)
{
    // A constraint that changes by no more than this between the calls shows only rounding.
    private const double Jitter = 1e-6;

    public bool IsComplete => Rows.Length >= Calls;

    public static Confirmation Persist(Archive archive, Confirmation? saved)
    {
        var point = Evaluated.Persist(archive, saved?.Point);
        var (values, after, calls) = (saved?.Values ?? [], saved?.After ?? default, saved?.Calls ?? 0);
        double[] numbers = [.. saved?.Rows.SelectMany(row => row) ?? []];
        archive.Array(ref values);
        archive.Value(ref after);
        archive.Value(ref calls);
        archive.Array(ref numbers);
        return saved ?? new(point, values, after, calls, [.. numbers.Chunk(point.Outputs.Length)]);
    }

    /// <summary>The calls that did not fail.</summary>
    public double[][] Worked(Problem problem) => Array.FindAll(Rows, row => !problem.Judge(row).IsFailed);

    /// <summary>The row of means of the calls that worked; null where none did.</summary>
    public double[]? Mean(Problem problem)
    {
        if (Worked(problem) is not [_, ..] worked)
        {
            return null;
        }

        var unmoved = worked[0] == Rows[0] ? worked[0] : Point.Outputs;
        var mean = new double[unmoved.Length];
        for (var i = 0; i < mean.Length; i++)
        {
            var numbers = Array.ConvertAll(worked, row => row[i]);
            var isExact = i >= problem.Layout.FirstConstraint && ShowsOnlyTheSteps(numbers, unmoved[i], Point.Outputs[i]);
            mean[i] = isExact ? unmoved[i] : MeanOf(numbers);
        }

        return mean;
    }

    /// <summary>That of the mean value; null where fewer than two calls worked.</summary>
    public double? StandardError(Problem problem)
    {
        var values = Array.ConvertAll(Worked(problem), row => row[0]);
        if (values.Length < 2)
        {
            return null;
        }

        var mean = MeanOf(values);
        return values.Aggregate(0.0, (norm, value) => double.Hypot(norm, value - mean)) / Math.Sqrt(values.Length * (values.Length - 1.0));
    }

    // Exact where all numbers are equal.
    private static double MeanOf(double[] numbers) =>
        numbers[0] + numbers.Sum(number => (number / numbers.Length) - (numbers[0] / numbers.Length));

    // The calls' steps away from the answer must not break a constraint that binds there and has no noise. Such a constraint repeats the
    // search's number at the answer itself, and along the line of steps it only rises or only falls.
    private static bool ShowsOnlyTheSteps(double[] numbers, double unmoved, double searched) =>
        Math.Abs(unmoved - searched) <= RecheckVerdict.Precision * Math.Abs(searched)
        && (numbers.Max() - numbers.Min() <= Jitter
            || numbers.SequenceEqual(numbers.Order())
            || numbers.SequenceEqual(numbers.OrderDescending()));
}
