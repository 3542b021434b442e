using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>
/// Tells whether an objective is noisy, from two calls at all but the same point. They are not at the very same one, because a program
/// may seed its noise from its input.
/// </summary>
internal static class NoiseCheck
{
    // The move, as a part of each value.
    private const double Step = 1e-12;

    // Solvers that add up in parallel differ by less than this part from call to call, and so does anything smooth over such a move.
    private const double Precision = 1e-7;

    /// <summary>Moves the continuous variables negligibly, and differently for each call. False if there is none.</summary>
    public static bool Nudge(Box box, Span<double> point, int call = 1)
    {
        var hasMoved = false;
        for (var i = 0; i < box.Dimension; i++)
        {
            var size = call * Step * (point[i] == 0 ? Math.Min(1, box.Width(i)) : Math.Min(Math.Abs(point[i]), 1000 * box.Width(i)));
            size = box.Upper[i] - point[i] > point[i] - box.Lower[i] ? size : -size;
            var moved = box.Step(i) > 0 ? point[i] : box.Clamp(i, point[i] + size);
            (hasMoved, point[i]) = (hasMoved || moved != point[i], moved);
        }

        return hasMoved;
    }

    /// <summary>Whether two rows of outputs show noise. <paramref name="other"/> is a distant point's, and gives them a scale.</summary>
    public static bool Differ(Limits limits, ReadOnlySpan<double> first, ReadOnlySpan<double> again, ReadOnlySpan<double> other)
    {
        var differ = false;
        for (var i = 0; i < limits.Layout.FirstSize; i++)
        {
            // A constraint that is checked first has no noise, and no scale where both points were moved onto it.
            var isExact = i >= limits.Layout.FirstConstraint && limits.IsPrechecked[i - limits.Layout.FirstConstraint];
            var scale = Math.Max(Math.Abs(first[i]), double.IsFinite(other[i]) ? Math.Abs(other[i] - first[i]) : 0);
            differ |= !isExact && double.IsFinite(again[i]) && Math.Abs(again[i] - first[i]) > Precision * scale;
        }

        return differ;
    }
}
