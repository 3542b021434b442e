using ClusterEma.State;

namespace ClusterEma.Model;

/// <summary>Two points of the same cost that are far apart in a continuous variable: the sign of a plateau.</summary>
/// <param name="Fitness">That of the better one.</param>
/// <param name="Coordinate">The variable's place in the box.</param>
/// <param name="One">Its coordinate at one of the points.</param>
/// <param name="Other">And at the other.</param>
internal sealed record Tie(Fitness Fitness, int Coordinate, double One, double Other)
{
    // Costs that differ by less than this part are the same but for rounding.
    private const double Precision = 1e-12;

    // Far is this part of the variable's range, or of its size where that is less.
    private const double Far = 0.05;

    public static bool AreLevel(Fitness a, Fitness b) => a.IsFeasible && a.IsCloseTo(b, Precision);

    /// <summary>Null where two points of the same cost are close together.</summary>
    public static Tie? Between(Box box, ReadOnlySpan<double> best, ReadOnlySpan<double> point, Fitness fitness)
    {
        for (var i = 0; i < box.Dimension; i++)
        {
            if (best[i] != point[i] && box.Step(i) == 0
                && Math.Abs(best[i] - point[i]) > Far * Math.Min(box.Width(i), Math.Max(1, Math.Abs(best[i]))))
            {
                return new(fitness, i, best[i], point[i]);
            }
        }

        return null;
    }

    public static Tie Persist(Archive archive, Tie? saved)
    {
        var (fitness, coordinate, one, other) = saved ?? new(default, 0, 0, 0);
        archive.Value(ref fitness);
        archive.Value(ref coordinate);
        archive.Value(ref one);
        archive.Value(ref other);
        return new(fitness, coordinate, one, other);
    }
}
