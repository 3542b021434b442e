namespace ClusterEma;

/// <summary>How busy a run has kept the threads that could evaluate for it. Unlike the answer, this depends on the machines.</summary>
public sealed record WorkerUse
{
    // Fewer idle threads, or a shorter time, are not worth a warning.
    private const double FewestIdle = 3;
    private const double LeastBusy = 0.6;
    private const double ShortestSeconds = 1;

    // The start and the end of any run leave threads idle, so a shorter run says nothing of its evaluations.
    private const int FewestRounds = 4;
    private const double StartSeconds = 5;

    internal WorkerUse(int threads, int busyThreads, double busySeconds, double threadSeconds) =>
        (Threads, BusyThreads, BusySeconds, ThreadSeconds) = (threads, busyThreads, busySeconds, threadSeconds);

    /// <summary>The threads that it has now, or had at its end.</summary>
    public int Threads { get; }

    /// <summary>How many of them are evaluating now.</summary>
    public int BusyThreads { get; }

    /// <summary>The part of all threads' time that went into its evaluations, from 0 to 1.</summary>
    public double Busy => ThreadSeconds > 0 ? Math.Min(1, BusySeconds / ThreadSeconds) : 0;

    /// <summary>Where many have stood idle, says so and names the option that would use them; otherwise null.</summary>
    public string? Advice { get; internal init; }

    internal double BusySeconds { get; }

    internal double ThreadSeconds { get; }

    /// <summary>With the advice for a run that keeps so many points in flight.</summary>
    internal WorkerUse Advised(int inFlight, bool isAsync, long evaluations)
    {
        var busy = Busy * Threads;
        var idle = FormattableString.Invariant($"Workers stand idle: {busy:0.#} of {Threads} threads are busy on average");
        return this with
        {
            Advice = Busy >= LeastBusy || Threads - busy < FewestIdle || ThreadSeconds < ShortestSeconds * Threads ? null
                : inFlight < Threads ? $"{idle}, since the search is planned for {inFlight} at a time. "
                    + $"With --parallel {Threads} it uses them all, and ends sooner but makes less of each evaluation."
                : isAsync || evaluations < FewestRounds * Threads || ThreadSeconds < StartSeconds * Threads ? null
                : $"{idle}. Either choosing the points takes long beside evaluating them, or some evaluations take much longer than "
                    + $"others. Against the latter give --async, or a --parallel of several times {Threads}.",
        };
    }
}
