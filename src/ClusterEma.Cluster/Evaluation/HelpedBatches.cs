using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Akka.Dispatch;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Lets idle <see cref="SearchThreads"/> help with one island's batches, where those are too short for a <see cref="SpreadBatch"/>. The
/// island's thread works through each batch itself, and never waits for a helper to arrive. A helper stays awake between batches, and
/// leaves as soon as its thread has other work.
/// </summary>
internal sealed class HelpedBatches(EvaluatorPool evaluators) : IRunnable
{
    // Each thread needs this much of a batch to make up for fetching its points from another core's cache.
    private const double SecondsPerThread = 10e-6;
    private const double LeastSecondsPerByte = 0.25e-9;
    private const double PieceSeconds = 3e-6;

    // Longer than an algorithm usually takes between two batches.
    private static readonly long PatienceTicks = Stopwatch.Frequency / 4000;

    private Points _points;
    private Outputs _outputs;
    private ExceptionDispatchInfo? _failure;
    private int _pieceSize;
    private int _unclaimed;
    private int _unfinished;
    private int _helpers;

    // Helpers leave when it changes.
    private volatile int _shift;

    /// <summary>Whether another thread is at hand for so many points, or has been called.</summary>
    public bool TryCallHelp(int points, double secondsEach)
    {
        var helpers = Volatile.Read(ref _helpers);
        var paysForFetching = secondsEach >= LeastSecondsPerByte * evaluators.PointBytes;
        var wanted = paysForFetching ? Math.Min(points, points * secondsEach / SecondsPerThread) - 1 : 0;
        if (helpers + 1 <= wanted && SearchThreads.HasIdle)
        {
            Interlocked.Increment(ref _helpers);
            SearchThreads.RunBeside(this);
            return true;
        }

        return helpers > 0 && wanted >= 1;
    }

    /// <summary>Evaluates all the points, and returns the seconds that each took on this thread. Null if it got none.</summary>
    public double? Evaluate(Evaluator evaluator, in Points points, in Outputs outputs, double secondsEach)
    {
        (_points, _outputs, _pieceSize) = (points, outputs, (int)Math.Clamp(PieceSeconds / secondsEach, 1, points.Count));
        _unfinished = (points.Count + _pieceSize - 1) / _pieceSize;
        Volatile.Write(ref _unclaimed, _unfinished);
        var (count, seconds) = Work(evaluator);
        for (var spin = default(SpinWait); Volatile.Read(ref _unfinished) > 0;)
        {
            spin.SpinOnce(sleep1Threshold: 1000);
        }

        Interlocked.Exchange(ref _failure, null)?.Throw();
        return count > 0 ? seconds / count : null;
    }

    /// <summary>Says that no batch follows for now.</summary>
    public void Dismiss() => _shift++;

    /// <summary>A helper's work.</summary>
    public void Run()
    {
        var (shift, evaluator) = (_shift, (Evaluator?)null);
        try
        {
            evaluator = evaluators.TryRent();
            var end = evaluator is null ? 0 : Stopwatch.GetTimestamp() + PatienceTicks;
            while (Stopwatch.GetTimestamp() < end && shift == _shift && !SearchThreads.HasWork)
            {
                end = Work(evaluator!).Count > 0 ? Stopwatch.GetTimestamp() + PatienceTicks : end;
                Thread.SpinWait(2);
            }
        }
        catch (Exception error)
        {
            _failure = ExceptionDispatchInfo.Capture(error);
        }

        if (evaluator is not null)
        {
            evaluators.Return(evaluator);
        }

        Interlocked.Decrement(ref _helpers);
    }

    void IThreadPoolWorkItem.Execute() => Run();

    // A batch does not end while a piece of it is claimed, so its fields are read only after a claim.
    private (int Count, double Seconds) Work(Evaluator evaluator)
    {
        var (count, seconds) = (0, 0.0);
        while (Volatile.Read(ref _unclaimed) is > 0 and var left)
        {
            if (Interlocked.CompareExchange(ref _unclaimed, left - 1, left) != left)
            {
                continue;
            }

            var first = (((_points.Count + _pieceSize - 1) / _pieceSize) - left) * _pieceSize;
            var piece = _points.Slice(first, Math.Min(_pieceSize, _points.Count - first));
            try
            {
                (count, seconds) = (count + piece.Count, seconds + evaluators.Evaluate(evaluator, piece, _outputs.From(first)));
            }
            catch (Exception error)
            {
                _failure = ExceptionDispatchInfo.Capture(error);
            }

            Interlocked.Decrement(ref _unfinished);
        }

        return (count, seconds);
    }
}
