namespace ClusterEma.Runs;

/// <summary>More for a stored run: a new total of evaluations, time from now, or both.</summary>
internal sealed record Extension(long? Evaluations = null, TimeSpan? Time = null)
{
    public static Extension None { get; } = new();

    /// <summary>The names of the run options that make up an extension.</summary>
    public static IReadOnlyList<string> Options { get; } = ["evaluations", "time"];

    /// <summary><paramref name="textOf"/> gives each of the <see cref="Options"/>, or null.</summary>
    public static Extension Parse(Func<string, string?> textOf)
    {
        var options = Options.Aggregate(
            new RunOptions(), (soFar, name) => textOf(name) is { } text ? RunOptionTable.Find(name).Apply(soFar, text) : soFar);
        return new(options.Evaluations, options.Time);
    }

    /// <summary>What <see cref="Parse"/> reads back.</summary>
    public IEnumerable<(string Name, string Text)> Describe() => RunOptionTable.Describe(new() { Evaluations = Evaluations, Time = Time });

    /// <summary>Whether a run with this plan has all that is asked for, as it has when a request is repeated.</summary>
    public bool IsMetBy(RunPlan plan, StopReason? stop) =>
        this == None || (Time is null && Evaluations == plan.Evaluations && stop is not (StopReason.Time or StopReason.Stall));

    /// <summary>The plan with the new limits. A limit that has run out and is not raised is lifted.</summary>
    /// <exception cref="InputException">The run cannot use them.</exception>
    public RunPlan Apply(RunPlan plan, RunResult soFar) => soFar.Stop switch
    {
        StopReason.Target => throw new InputException(
            $"The run {soFar.Id} has reached its target. To search on, begin a new run with --start {soFar.Id} and another target."),
        StopReason.Infeasible => throw new InputException(
            $"The run {soFar.Id} found no point that meets its constraints, so more evaluations or time would not be used."),
        _ when Evaluations <= soFar.Evaluations => throw new InputException(
            $"It is the new total, and the run has made {soFar.Evaluations} evaluations already. Give a larger number.")
        {
            Option = "evaluations",
        },
        _ => plan with
        {
            Evaluations = Evaluations ?? (soFar.Evaluations >= plan.Evaluations ? null : plan.Evaluations),
            Seconds = Time is { } time ? soFar.Seconds + time.TotalSeconds : soFar.Seconds >= plan.Seconds ? null : plan.Seconds,
        },
    };
}
