namespace ClusterEma.Fronts;

/// <summary>
/// The volume that a front dominates. Each point is given as its margins: how far it is below the reference in each objective. It
/// dominates the box between those and 0.
/// </summary>
internal static class Hypervolume
{
    /// <summary>With more objectives, the exact volume of a hundred points takes seconds.</summary>
    public const int MostExact = 5;

    /// <summary>Exact up to <see cref="MostExact"/> objectives, and beyond that estimated along <see cref="Rays"/>.</summary>
    public static double Measure(IReadOnlyList<double[]> margins) =>
        margins is [{ Length: > MostExact } first, ..] ? Rays.Of(first.Length).Volume(margins) : Exact(margins);

    /// <summary>By slices along the last objective, each the box of one point less what others cover (While et al. 2012).</summary>
    public static double Exact(IEnumerable<double[]> margins) =>
        margins.Where(point => Array.TrueForAll(point, margin => margin > 0)).ToList() is [var first, ..] inside
            ? Volume(inside, first.Length)
            : 0;

    private static double Volume(List<double[]> points, int objectives)
    {
        var last = objectives - 1;
        points.Sort((a, b) => b[last].CompareTo(a[last]));
        return objectives switch { 1 => points[0][0], 2 => Area(points), _ => Slices(points, last) };
    }

    private static double Area(List<double[]> descending)
    {
        var (area, reach) = (0.0, 0.0);
        foreach (var point in descending)
        {
            (area, reach) = point[0] > reach ? (area + ((point[0] - reach) * point[1]), point[0]) : (area, reach);
        }

        return area;
    }

    private static double Slices(List<double[]> descending, int last)
    {
        var (volume, earlier, covered) = (0.0, new List<double[]>(), new List<double[]>());
        foreach (var point in descending)
        {
            covered.Clear();
            var (box, shared) = (1.0, new double[last]);
            foreach (var other in earlier)
            {
                for (var j = 0; j < last; j++)
                {
                    shared[j] = Math.Min(point[j], other[j]);
                }

                shared = Include(covered, shared, last) ? new double[last] : shared;
            }

            for (var j = 0; j < last; j++)
            {
                box *= point[j];
            }

            volume += point[last] * (box - (covered.Count > 0 ? Volume(covered, last) : 0));
            Include(earlier, point, last);
        }

        return volume;
    }

    // Adds a box unless another holds it, and drops those that it holds.
    private static bool Include(List<double[]> boxes, double[] box, int objectives)
    {
        for (var i = boxes.Count - 1; i >= 0; i--)
        {
            var (other, isWithin, holds) = (boxes[i], true, true);
            for (var j = 0; j < objectives; j++)
            {
                (isWithin, holds) = (isWithin & box[j] <= other[j], holds & box[j] >= other[j]);
            }

            if (isWithin)
            {
                return false;
            }

            if (holds)
            {
                boxes[i] = boxes[^1];
                boxes.RemoveAt(boxes.Count - 1);
            }
        }

        boxes.Add(box);
        return true;
    }
}
