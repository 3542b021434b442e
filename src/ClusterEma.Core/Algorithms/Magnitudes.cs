using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>
/// Bounds such as ±1e6 often mean that the user does not know a variable's size, and uniform points would all be huge. Such a variable
/// is also drawn evenly over its orders of magnitude, and searched within bounds that suit the size that it turns out to have.
/// </summary>
internal static class Magnitudes
{
    // A variable is wide if one bound is this far from 0, and 0 is within the bounds or this much nearer to the other.
    private const double Wide = 1000;

    // The size below which values are no longer told apart by their magnitude.
    private const double Least = 0.01;

    // Narrowed bounds are this many times the variable's size, or times 1.
    private const double Room = 4;

    public static bool AreUnknown(Box box) => Enumerable.Range(0, box.Dimension).Any(i => IsWide(box, i));

    /// <summary>A coordinate on a scale that is even in the logarithm of its size, and passes through 0.</summary>
    public static double Compress(Box box, int i, double x) => IsWide(box, i) ? Math.Asinh(x / Least) : x;

    public static double Expand(Box box, int i, double compressed) =>
        box.Clamp(i, IsWide(box, i) ? Least * Math.Sinh(compressed) : compressed);

    /// <summary>Redraws the wide variables with random signs, and sizes that lie about <paramref name="level"/> of the way up.</summary>
    public static void Scatter(Box box, double level, Span<double> point, Generator random)
    {
        for (var i = 0; i < box.Dimension; i++)
        {
            if (IsWide(box, i))
            {
                var bound = box.Lower[i] < 0 && (box.Upper[i] <= 0 || random.Below(2) == 0) ? box.Lower[i] : box.Upper[i];
                point[i] = Expand(box, i, Compress(box, i, bound) * Math.Clamp(level + (0.07 * random.Normal()), 0.02, 0.99));
            }
        }
    }

    /// <summary>The box with narrower bounds on those wide variables that are small at this point; the box itself if none is.</summary>
    public static Box Around(Box box, ReadOnlySpan<double> point)
    {
        double[]? lower = null, upper = null;
        for (var i = 0; i < box.Dimension; i++)
        {
            // A variable that presses against a bound has shown no size of its own.
            var reach = Room * Math.Max(Math.Abs(point[i]), 1);
            if (IsWide(box, i) && Room * Room * reach < box.Width(i) && Math.Min(point[i] - box.Lower[i], box.Upper[i] - point[i]) > 1e-6)
            {
                (lower, upper) = (lower ?? box.Lower[..box.Dimension], upper ?? box.Upper[..box.Dimension]);
                (lower[i], upper[i]) = (Math.Max(lower[i], -reach), Math.Min(upper[i], reach));
            }
        }

        return lower is null ? box : box.Within(lower, upper);
    }

    private static bool IsWide(Box box, int i)
    {
        var (far, near) = (Math.Max(-box.Lower[i], box.Upper[i]), Math.Max(box.Lower[i], -box.Upper[i]));
        return box.Step(i) == 0 && far >= Wide && near <= far / Wide;
    }
}
