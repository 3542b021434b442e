using ClusterEma.State;

namespace ClusterEma.Model;

/// <summary>
/// A point of the box, its row of <see cref="Model.Outputs"/> and its place in the ordering. The arrays are never changed.
/// </summary>
internal sealed record Evaluated(double[] Point, double[] Outputs, Fitness Fitness)
{
    /// <summary>See <see cref="Model.Outputs.Named"/>.</summary>
    public OutputValues? Named { get; init; }

    public static Evaluated Persist(Archive archive, Evaluated? saved)
    {
        var ((point, outputs, fitness), named) = (saved ?? new([], [], default), saved?.Named);

        // The point's length is saved as its complement where named outputs follow.
        var length = archive.Count(named is null ? point.Length : ~point.Length);
        point = saved?.Point ?? new double[length < 0 ? ~length : length];
        archive.Values<double>(point);
        archive.Array(ref outputs);
        archive.Value(ref fitness);
        named = length < 0 ? OutputValues.Persist(archive, named) : null;
        return saved ?? new(point, outputs, fitness) { Named = named };
    }
}
