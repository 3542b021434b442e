using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>How many evaluations an island may make in an epoch, and what it is to do with them.</summary>
internal readonly record struct IslandOrder(long Allowance, Assignment? Assignment = null)
{
    /// <summary>The island's part of the points that a pipelined run keeps in flight.</summary>
    public int InFlight { get; init; }
}

/// <summary>What an island did in an epoch, as its scheduler sees it.</summary>
internal readonly record struct IslandWork(long Evaluations, AssignmentReport? Report)
{
    /// <summary>Whether its algorithm asked only for points that are not worth a call, or gave up after very many in a row.</summary>
    public bool IsStuck { get; init; }
}

/// <summary>How the search stands, for one scheduler's share of the islands.</summary>
/// <param name="Spent">Their evaluations so far.</param>
/// <param name="Remaining">Those that are left to them, or null without a budget.</param>
/// <param name="Best">The run's best point.</param>
/// <param name="IsNoisy">Whether the user has said that the objective is noisy, or a search has found it.</param>
internal readonly record struct SearchStanding(long Spent, long? Remaining, Evaluated? Best, bool IsNoisy = false);

/// <summary>One of the searches that a scheduler can assign.</summary>
/// <param name="Number">Stands for it in stored histories. It is above 0, and is never given to another search.</param>
/// <param name="Name">Stands for it in JSON.</param>
/// <param name="Algorithm">What users see it as.</param>
internal sealed record SearchName(int Number, string Name, string Algorithm)
{
    /// <summary>In a history, what found a point whose value the user knew.</summary>
    public static SearchName Known { get; } = new(1000, "known", "known point");
}

internal sealed record SchedulerSetup(AlgorithmSetup Algorithm, int Islands, bool HasTarget)
{
    /// <summary>False where the user keeps the islands apart.</summary>
    public bool Migrates { get; init; } = true;
}

/// <summary>A scheduler's line in an <see cref="AlgorithmInfo"/>.</summary>
internal sealed record SchedulerInfo(string Name, Func<SchedulerSetup, Scheduler> Create)
{
    /// <summary>See <see cref="AlgorithmInfo.Revision"/>.</summary>
    public int Revision { get; init; } = 1;

    public IReadOnlyList<SearchName> Searches { get; init; } = [];
}

/// <summary>
/// Reads its islands' reports and gives each its next order. Like an algorithm it reads no clock, and its whole state can be saved.
/// It counts its own islands from 0.
/// </summary>
internal abstract class Scheduler
{
    /// <summary>Takes the epoch that has ended, or no work at all where the search begins.</summary>
    public abstract void Review(IReadOnlyList<IslandWork> work, SearchStanding standing);

    /// <summary>Orders whose allowances add up to no more than the islands' even <paramref name="shares"/> do.</summary>
    public abstract IslandOrder[] Orders(long[] shares);

    /// <summary>What the island is doing, where that is not simply its algorithm.</summary>
    public abstract SearchName? SearchOn(int island);

    public abstract void Persist(Archive archive);
}
