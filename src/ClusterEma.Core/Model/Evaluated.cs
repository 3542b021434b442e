using ClusterEma.State;

namespace ClusterEma.Model;

/// <summary>
/// A point of the box, its row of <see cref="Model.Outputs"/> and its place in the ordering. The arrays are never changed.
/// </summary>
internal sealed record Evaluated(double[] Point, double[] Outputs, Fitness Fitness)
{
    public static Evaluated Persist(Archive archive, Evaluated? saved)
    {
        var (point, outputs, fitness) = saved ?? new([], [], default);
        archive.Array(ref point);
        archive.Array(ref outputs);
        archive.Value(ref fitness);
        return saved ?? new(point, outputs, fitness);
    }
}
