using ClusterEma.Fronts;

namespace ClusterEma;

/// <summary>How good a trade-off's front is, and whether it still grows.</summary>
public sealed record FrontScore
{
    internal FrontScore(int size, double hypervolume, double gain, long since) =>
        (Size, Hypervolume, Gain, Since) = (size, hypervolume, gain, since);

    /// <summary>How many points it has.</summary>
    public int Size { get; }

    /// <summary>The share that it dominates of its own box: from each objective's best value to a tenth beyond its worst.</summary>
    public double Hypervolume { get; }

    /// <summary>The part of that hypervolume, from 0 to 1, that was won after <see cref="Since"/> evaluations.</summary>
    public double Gain { get; }

    /// <summary>A count of evaluations no later than the middle of the run so far.</summary>
    public long Since { get; }

    internal static FrontScore Of(double[][] costs, FrontAt? earlier)
    {
        var scale = Scale.Of(costs);
        var now = scale.HypervolumeOf(costs);
        var gain = now > 0 ? Math.Max(0, 1 - (scale.HypervolumeOf(earlier?.Costs ?? []) / now)) : 0;
        return new(costs.Length, now, gain, earlier?.Evaluations ?? 0);
    }
}
