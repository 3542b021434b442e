using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Pareto;

/// <summary>A point of <see cref="ParetoMarket"/> from its proposal until it is admitted, with where it came from.</summary>
internal sealed class Trial(Box box)
{
    public const int NoKind = -1;

    /// <summary>The kind of trade that made it, if one did.</summary>
    public int Kind = NoKind;

    /// <summary>0 for the market's own, else the number of the <see cref="IAdviser"/> that made it, from 1.</summary>
    public int Adviser;

    /// <summary>For its maker's own use.</summary>
    public int Tag;

    /// <summary>How many evaluations it has had.</summary>
    public int Calls;

    public Fitness ParentFitness;

    public double[] Point { get; } = new double[box.Stride];

    public double[] Parent { get; } = new double[box.Stride];

    /// <summary>See <see cref="EqualityRepair"/>.</summary>
    public List<double> Repairing { get; } = [];

    public void Persist(Archive archive)
    {
        archive.Value(ref Kind);
        archive.Value(ref Adviser);
        archive.Value(ref Tag);
        archive.Value(ref Calls);
        archive.Value(ref ParentFitness);
        archive.Values<double>(Point);
        archive.Values<double>(Parent);
        archive.List(Repairing);
    }
}
