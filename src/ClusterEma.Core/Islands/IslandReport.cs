using ClusterEma.Algorithms;
using ClusterEma.Analysis;
using ClusterEma.Model;

namespace ClusterEma.Islands;

/// <summary>A new best on an island, found by its <paramref name="Offset"/>-th evaluation of the epoch, from 1.</summary>
internal readonly record struct Improvement(long Offset, Fitness Fitness);

/// <summary>An island's points in flight.</summary>
/// <param name="Asked">How many it has asked for in this epoch. Without a <see cref="Window"/> those are its evaluations.</param>
/// <param name="Count">How many wait for their results.</param>
/// <param name="FirstSerial">No point that is in flight, or yet to be asked for, has a lower serial.</param>
internal readonly record struct Flight(long Asked, long Count, long FirstSerial);

/// <summary>What an island has done in the current epoch.</summary>
/// <param name="Evaluations">Calls of the objective in this epoch.</param>
/// <param name="Failed">How many of them failed.</param>
/// <param name="Best">The best that it knows, an immigrant perhaps.</param>
/// <param name="Improvements">Its improvements, thinned but always with the last.</param>
/// <param name="Found">The point of the last improvement.</param>
/// <param name="FirstFailure">Why the first failed evaluation of this epoch failed.</param>
internal sealed record IslandReport(
    long Evaluations, long Failed, Fitness Best, Improvement[] Improvements, Evaluated? Found, string? FirstFailure)
{
    /// <summary>For the scheduler, where it gives assignments.</summary>
    public AssignmentReport? Assignment { get; init; }

    /// <summary>How many points were answered without a call since the epoch's last call.</summary>
    public int SkippedInARow { get; init; }

    /// <summary>The closest of those.</summary>
    public NearMiss? NearestMiss { get; init; }

    /// <summary>The epoch's last tie with the island's best point.</summary>
    public Tie? Tie { get; init; }

    /// <summary>For a fit: those that the island has left in this epoch.</summary>
    public EarlierFits EarlierFits { get; init; } = EarlierFits.None;

    /// <summary>The rows of outputs so far, where the epoch is a <see cref="Recheck"/>.</summary>
    public double[][] Rechecked { get; init; } = [];

    /// <summary>The named outputs of the first of those calls that has any.</summary>
    public OutputValues? RecheckedOutputs { get; init; }

    /// <summary>
    /// For a trade-off: the feasible points of this epoch that none of its others dominates, thinned where they are many.
    /// </summary>
    public Evaluated[] Front { get; init; } = [];

    /// <summary>See <see cref="Algorithm.HasNoticedNoise"/>.</summary>
    public bool HasNoticedNoise { get; init; }

    /// <summary>See <see cref="Algorithm.Recommended"/>.</summary>
    public Evaluated? Recommended { get; init; }

    public Flight Flight { get; init; } = new(Evaluations, 0, 0);

    public IslandWork Work => new(Flight.Asked, Assignment)
    {
        IsStuck = SkippedInARow >= BatchFilter.MostInARow || (Flight.Asked == 0 && SkippedInARow > 0),
    };
}
