using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>What a few evaluations have shown of a problem.</summary>
/// <param name="Lot">The cost is a sum over lots of this many neighbouring variables; 0 where it is not.</param>
/// <param name="Planes">The equalities that are linear, as <see cref="Algorithms.Planes"/> takes them.</param>
internal sealed record Findings(int Lot, double[] Planes)
{
    public static Findings None { get; } = new(0, []);

    public static Findings Persist(Archive archive, Findings? saved)
    {
        var (lot, planes) = saved ?? None;
        archive.Value(ref lot);
        archive.Array(ref planes);
        return new(lot, planes);
    }
}
