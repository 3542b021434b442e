using ClusterEma.Model;

namespace ClusterEma;

/// <summary>
/// An objective that is more than a function of one point: it is awaited, takes whole batches, or is evaluated by the caller of
/// <see cref="AskTell"/>. Up to <see cref="RunOptions.Threads"/> calls go on at once. The token that a call gets is cancelled when the run
/// ends, for whatever reason.
/// </summary>
public sealed class Objective
{
    private Objective()
    {
    }

    /// <summary>No function at all, for a problem whose points are evaluated by the caller of <see cref="AskTell"/>.</summary>
    public static Objective External { get; } = new();

    internal Func<Candidate, CancellationToken, Response>? OfPoint { get; private init; }

    internal Func<Candidate[], CancellationToken, IEnumerable<Response>>? OfBatch { get; private init; }

    internal Pacing Pacing { get; private init; }

    /// <summary>An objective that is awaited, such as a request to a service.</summary>
    public static Objective Async(Func<Candidate, CancellationToken, Task<double>> evaluate) =>
        Waiting(evaluate, value => new Response(value));

    /// <summary>An objective that is awaited and also gives the outputs that constraints limit.</summary>
    public static Objective Async(Func<Candidate, CancellationToken, Task<Response>> evaluate) => Waiting(evaluate, response => response);

    /// <summary>An objective that gives one value for each point of a batch, in order. An exception fails the whole batch.</summary>
    public static Objective Batch(Func<IReadOnlyList<Candidate>, IEnumerable<double>> evaluate) =>
        Whole(evaluate, (points, _) => evaluate(points).Select(value => new Response(value)));

    /// <summary>An objective that gives one response for each point of a batch, in order. An exception fails the whole batch.</summary>
    public static Objective Batch(Func<IReadOnlyList<Candidate>, IEnumerable<Response>> evaluate) =>
        Whole(evaluate, (points, _) => evaluate(points));

    /// <summary>A batch objective that is awaited.</summary>
    public static Objective AsyncBatch(Func<IReadOnlyList<Candidate>, CancellationToken, Task<double[]>> evaluate) =>
        Whole(evaluate, (points, stop) => evaluate(points, stop).GetAwaiter().GetResult().Select(value => new Response(value)));

    /// <summary>A batch objective that is awaited and also gives the outputs that constraints limit.</summary>
    public static Objective AsyncBatch(Func<IReadOnlyList<Candidate>, CancellationToken, Task<Response[]>> evaluate) =>
        Whole(evaluate, (points, stop) => evaluate(points, stop).GetAwaiter().GetResult());

    internal static Objective Of(Func<Candidate, double> objective)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return new() { OfPoint = (point, _) => new Response(objective(point)) };
    }

    internal static Objective Of(Func<Candidate, Response> objective)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return new() { OfPoint = (point, _) => objective(point) };
    }

    // The engine's own threads wait, never the thread pool's, so an objective's continuations always find a thread.
    private static Objective Waiting<T>(Func<Candidate, CancellationToken, Task<T>> evaluate, Func<T, Response> respond)
    {
        ArgumentNullException.ThrowIfNull(evaluate);
        return new() { OfPoint = (point, stop) => respond(evaluate(point, stop).GetAwaiter().GetResult()), Pacing = Pacing.Waiting };
    }

    private static Objective Whole(Delegate evaluate, Func<Candidate[], CancellationToken, IEnumerable<Response>> ofBatch)
    {
        ArgumentNullException.ThrowIfNull(evaluate);
        return new() { OfBatch = ofBatch, Pacing = Pacing.Whole };
    }
}
