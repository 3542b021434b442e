using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto.Searches;

/// <summary>What a few evaluations have shown of a problem.</summary>
/// <param name="Block">The cost is a sum over blocks of this many neighbouring variables; 0 where it is not.</param>
/// <param name="Planes">The equalities that are linear, as <see cref="Algorithms.Planes"/> takes them.</param>
internal sealed record Structure(int Block, double[] Planes)
{
    public static Structure None { get; } = new(0, []);

    public static Structure Persist(Archive archive, Structure? saved)
    {
        var (block, planes) = saved ?? None;
        archive.Value(ref block);
        archive.Array(ref planes);
        return new(block, planes);
    }
}
