using System.Diagnostics;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>One run's evaluators on one node: at most one per thread, which also limits how many evaluations go on at once.</summary>
internal sealed class EvaluatorPool(Problem problem, int size) : IDisposable
{
    private readonly List<Evaluator> _all = [];
    private readonly Stack<Evaluator> _idle = [];
    private volatile bool _isClosed;

    /// <summary>Null where the run is not stored.</summary>
    public Recorder? Recorder { get; init; }

    /// <summary>Whether it hands out no more evaluators.</summary>
    public bool IsClosed => _isClosed;

    public int InUse
    {
        get
        {
            lock (_idle)
            {
                return _all.Count - _idle.Count;
            }
        }
    }

    public EvaluationClock Clock { get; } = new();

    /// <summary>Whether evaluations have been found to take long enough for other nodes to help.</summary>
    public bool AreSlow => Clock.ExpectedSeconds >= WorthLendingSeconds;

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
            while (!_isClosed && _idle.Count == 0 && _all.Count == size)
            {
                Monitor.Wait(_idle);
            }

            ObjectDisposedException.ThrowIf(_isClosed, this);
            if (_idle.Count > 0)
            {
                return _idle.Pop();
            }

            _all.Add(problem.CreateBoxEvaluator());
            return _all[^1];
        }
    }

    /// <summary>Null where none is free.</summary>
    public Evaluator? TryRent()
    {
        lock (_idle)
        {
            return _isClosed || InUse == size ? null : Rent();
        }
    }

    /// <summary>Evaluates with a rented evaluator, through the record where there is one. Returns the cost in seconds.</summary>
    public double Evaluate(Evaluator evaluator, in Points points, in Outputs outputs)
    {
        if (Recorder is { } recorder)
        {
            return recorder.Evaluate(evaluator, points, outputs);
        }

        var start = Stopwatch.GetTimestamp();
        evaluator.Evaluate(points, outputs);
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    }

    public void Return(Evaluator evaluator)
    {
        lock (_idle)
        {
            if (!_isClosed)
            {
                _idle.Push(evaluator);
                Monitor.Pulse(_idle);
                return;
            }

            if (!_all.Remove(evaluator))
            {
                return;
            }
        }

        evaluator.Dispose();
    }

    /// <summary>Ends its attempt. Evaluations under way go on where a record takes them, and are broken off otherwise.</summary>
    public void Close() => Close(breaksOff: Recorder is null);

    /// <summary>Also disposes evaluators that are in use, which is how an evaluation that could take hours is ended.</summary>
    public void Dispose() => Close(breaksOff: true);

    private void Close(bool breaksOff)
    {
        Evaluator[] ended;
        lock (_idle)
        {
            (_isClosed, ended) = (true, breaksOff ? [.. _all] : [.. _idle]);
            _all.RemoveAll(evaluator => ended.Contains(evaluator));
            _idle.Clear();
            Monitor.PulseAll(_idle);
        }

        Array.ForEach(ended, evaluator => evaluator.Dispose());
    }
}
