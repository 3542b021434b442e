namespace ClusterEma;

/// <summary>Why a run ended.</summary>
public enum StopReason
{
    /// <summary>The budget is spent.</summary>
    Evaluations,

    /// <summary>A feasible point reached the target.</summary>
    Target,

    /// <summary>The time is up.</summary>
    Time,

    /// <summary>The best point, or a front's hypervolume, did not improve for too long.</summary>
    Stall,

    /// <summary>The user stopped it.</summary>
    Cancelled,

    /// <summary>No point was found that meets the constraints that are checked first, so none was evaluated.</summary>
    Infeasible,
}

/// <summary>What a run found, or has found so far.</summary>
public sealed record RunResult
{
    internal RunResult()
    {
    }

    /// <summary>The run's name.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>The problem's name.</summary>
    public string Problem { get; internal init; } = "";

    /// <summary>The algorithm, or several with commas between them.</summary>
    public string Algorithm { get; internal init; } = "";

    /// <summary>The seed that repeats the run.</summary>
    public long Seed { get; internal init; }

    /// <summary>How many islands searched.</summary>
    public int Islands { get; internal init; }

    /// <summary>The evaluations in flight that the search was planned for; 0 in a result that the first release stored.</summary>
    public int Parallel { get; internal init; }

    /// <summary>Whether results were used as they arrived, so that the seed alone does not repeat the run.</summary>
    public bool IsAsync { get; internal init; }

    /// <summary>Why it ended; null while it goes on.</summary>
    public StopReason? Stop { get; internal init; }

    /// <summary>How often the objective was called.</summary>
    public long Evaluations { get; internal init; }

    /// <summary>How many of those calls threw or gave NaN or an infinity.</summary>
    public long FailedEvaluations { get; internal init; }

    /// <summary>What went wrong in the first failed evaluation.</summary>
    public string? FirstFailure { get; internal init; }

    /// <summary>
    /// The first exception that an objective or a constraint threw in this process: that of the earliest epoch, and in it of the first
    /// island, so the same one on any number of threads.
    /// </summary>
    public Exception? FirstException { get; internal init; }

    /// <summary>What may make the result another than it seems. Empty where all is well.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Where a program's evaluations have folders of their own: those of the best point and of the first failures.</summary>
    public IReadOnlyList<KeptFolder> Folders { get; internal init; } = [];

    /// <summary>The search's wall time.</summary>
    public double Seconds { get; internal init; }

    /// <summary>How busy its threads were; null where evaluations were too quick to measure one by one.</summary>
    public WorkerUse? Workers { get; internal init; }

    /// <summary>
    /// The best point; null where no evaluation has succeeded. Of a <see cref="Front"/> it is the balanced point, whose largest shortfall
    /// from an objective's best value is least, in parts of the objectives' ranges.
    /// </summary>
    public Solution? Best { get; internal init; }

    /// <summary>The objectives of a trade-off. Empty where there is one objective.</summary>
    public IReadOnlyList<Goal> Goals { get; internal init; } = [];

    /// <summary>Of a trade-off: feasible points of which none beats another in every objective, the best in the first one first.</summary>
    public IReadOnlyList<Solution> Front { get; internal init; } = [];

    /// <summary>Null without a front.</summary>
    public FrontScore? FrontScore { get; internal init; }

    /// <summary>The front, or else the best point if there is one.</summary>
    internal IReadOnlyList<Solution> Points => Front.Count > 0 || Best is null ? Front : [Best];

    internal Score? BestScore => Best is { } best ? new Score(best.Value, best.Violation) : null;
}
