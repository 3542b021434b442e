using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>One run's evaluators on one node: at most one per thread, which also limits how many evaluations go on at once.</summary>
internal sealed class EvaluatorPool(Problem problem, int size) : IDisposable
{
    private readonly List<Evaluator> _all = [];
    private readonly Stack<Evaluator> _idle = [];
    private volatile bool _disposed;

    public bool IsDisposed => _disposed;

    public Pacing Pacing => problem.Pacing;

    public long PointBytes => (long)sizeof(double) * problem.Space.Box.Dimension;

    public OutputLayout Layout => problem.Layout;

    /// <summary>The shortest evaluation that pays for sending its point to another node.</summary>
    public double WorthLendingSeconds => 0.01 + (problem.Space.Box.Dimension * 1e-6);

    /// <summary>Waits for a free evaluator.</summary>
    public Evaluator Rent()
    {
        lock (_idle)
        {
            while (!_disposed && _idle.Count == 0 && _all.Count == size)
            {
                Monitor.Wait(_idle);
            }

            ObjectDisposedException.ThrowIf(_disposed, this);
            if (_idle.Count > 0)
            {
                return _idle.Pop();
            }

            _all.Add(problem.CreateBoxEvaluator());
            return _all[^1];
        }
    }

    public void Return(Evaluator evaluator)
    {
        lock (_idle)
        {
            _idle.Push(evaluator);
            Monitor.Pulse(_idle);
        }
    }

    /// <summary>Also disposes evaluators that are in use, which is how an evaluation that could take hours is ended.</summary>
    public void Dispose()
    {
        Evaluator[] all;
        lock (_idle)
        {
            (_disposed, all) = (true, [.. _all]);
            _all.Clear();
            Monitor.PulseAll(_idle);
        }

        Array.ForEach(all, evaluator => evaluator.Dispose());
    }
}
