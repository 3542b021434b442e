namespace ClusterEma.Algorithms;

/// <summary>What a scheduler tells an island's algorithm before an epoch. Only those two know what is in it.</summary>
internal abstract record Assignment
{
    /// <summary>Whether the algorithm drops what it was doing, a batch under way included.</summary>
    public abstract bool StartsAfresh { get; }
}

/// <summary>What an island's algorithm tells its scheduler about the assignment.</summary>
internal abstract record AssignmentReport;
