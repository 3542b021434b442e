namespace ClusterEma;

/// <summary>The best evaluation so far.</summary>
public sealed record Score
{
    internal Score(double value, double violation) => (Value, Violation) = (value, violation);

    /// <summary>The objective's value, in the user's sense.</summary>
    public double Value { get; }

    /// <summary>The sum of the amounts by which constraints are broken; 0 where it is feasible.</summary>
    public double Violation { get; }
}

/// <summary>How far one island is.</summary>
public sealed record IslandProgress
{
    internal IslandProgress(string algorithm, long evaluations, Score? best) =>
        (Algorithm, Evaluations, Best) = (algorithm, evaluations, best);

    /// <summary>What it runs.</summary>
    public string Algorithm { get; }

    /// <summary>How often it has called the objective.</summary>
    public long Evaluations { get; }

    /// <summary>Its best evaluation; null before the first that succeeded, and in a trade-off.</summary>
    public Score? Best { get; }
}

/// <summary>How far a run is.</summary>
public sealed record RunProgress
{
    internal RunProgress(
        long evaluations, long failedEvaluations, double seconds, double fraction, Score? best, IReadOnlyList<IslandProgress> islands) =>
        (Evaluations, FailedEvaluations, Seconds, Fraction, Best, Islands) =
            (evaluations, failedEvaluations, seconds, fraction, best, islands);

    /// <summary>How often the objective has been called.</summary>
    public long Evaluations { get; }

    /// <summary>How many of those calls failed.</summary>
    public long FailedEvaluations { get; }

    /// <summary>The search's wall time so far.</summary>
    public double Seconds { get; }

    /// <summary>The part of the budget or of the time that is spent, whichever is larger, from 0 to 1.</summary>
    public double Fraction { get; }

    /// <summary>The best evaluation; null before the first that succeeded.</summary>
    public Score? Best { get; }

    /// <summary>Of a trade-off that has a feasible point, as of the last epoch. <see cref="Best"/> is then its balanced point.</summary>
    public FrontScore? FrontScore { get; internal init; }

    /// <summary>Every island, in order.</summary>
    public IReadOnlyList<IslandProgress> Islands { get; }

    /// <summary>How busy its threads are; null where evaluations are too quick to measure one by one.</summary>
    public WorkerUse? Workers { get; internal init; }

    /// <summary>Why the run is not searching, as when other runs have the memory that it needs; otherwise null.</summary>
    public string? Waiting { get; internal init; }
}
