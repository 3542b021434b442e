using System.Collections.Concurrent;
using ClusterEma.Islands;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Evaluates the points of one island's <see cref="Window"/>, each as soon as it is asked for: on the node's evaluation threads, and
/// through <paramref name="offer"/> on other nodes. <paramref name="wake"/> is called when one has ended.
/// </summary>
internal sealed class WindowRunner(EvaluatorPool evaluators, EvaluationThreads evaluationThreads, Action wake, Action<SpreadBatch> offer)
    : IDisposable
{
    // Handing a point to another thread and back costs tens of microseconds.
    private const double WorthSpreadingSeconds = 0.0001;

    private readonly Dictionary<PendingBatch, SpreadBatch> _underWay = [];
    private readonly ConcurrentQueue<PendingBatch> _ended = [];

    private bool IsCheap => evaluators is { Pacing: Pacing.Measured, Clock.MeanSeconds: > 0 and < WorthSpreadingSeconds };

    /// <summary>Starts the window's new points, and hands it the results that have arrived. Returns whether there were any.</summary>
    public bool Exchange(Window window)
    {
        var hasAnswered = false;
        while (window.NextToStart(evaluators.Pacing == Pacing.Whole ? int.MaxValue : 1) is { } next)
        {
            if (IsCheap)
            {
                EvaluateHere(next);
                window.Answer(next, 1);
                hasAnswered = true;
            }
            else
            {
                Start(next);
            }
        }

        while (_ended.TryDequeue(out var ended))
        {
            if (_underWay.Remove(ended, out var spread))
            {
                window.Answer(ended, spread.Collect());
                hasAnswered = true;
            }
        }

        return hasAnswered;
    }

    public void Dispose()
    {
        foreach (var spread in _underWay.Values)
        {
            spread.Abandon();
        }
    }

    private void Start(PendingBatch batch)
    {
        var spread = _underWay[batch] = new SpreadBatch(batch.Points, batch.Outputs, evaluators, batch.Points.Count, () =>
        {
            _ended.Enqueue(batch);
            wake();
        });
        evaluationThreads.Submit(spread, 1);
        if (evaluators.Clock.ExpectedSeconds == 0 || evaluators.AreSlow)
        {
            offer(spread);
        }
    }

    private void EvaluateHere(PendingBatch batch)
    {
        var evaluator = evaluators.Rent();
        try
        {
            evaluators.Clock.Note(evaluators.Evaluate(evaluator, batch.Points, batch.Outputs));
        }
        finally
        {
            evaluators.Return(evaluator);
        }
    }
}
