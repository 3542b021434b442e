using ClusterEma.Model;

namespace ClusterEma.Algorithms;

/// <summary>A search of a <see cref="Patch"/> of one point, while other islands search the rest of it.</summary>
internal interface IPartSearch
{
    /// <summary>Its point, which may be padded.</summary>
    ReadOnlySpan<double> Leader { get; }

    Fitness LeaderFitness { get; }

    /// <summary>How much its next evaluations may lower the cost, where it can tell.</summary>
    double? Promise => null;

    /// <summary>
    /// Takes the other variables from the point that the islands share, between batches. False if it must be asked later.
    /// </summary>
    bool TryJoin(ReadOnlySpan<double> sharedPoint);
}
