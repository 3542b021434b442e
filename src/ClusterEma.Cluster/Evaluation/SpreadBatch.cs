using System.Diagnostics;
using System.Runtime.ExceptionServices;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// A batch that several threads evaluate, piece by piece. Each result goes to its own row, so the order of work is of no
/// account. <paramref name="wake"/> is called when there is something to collect.
/// </summary>
internal sealed class SpreadBatch(Points points, Outputs outputs, EvaluatorPool evaluators, int pieceSize, Action wake)
{
    private static readonly TimeSpan WakeEvery = TimeSpan.FromMilliseconds(50);

    private readonly bool[] _finished = new bool[(points.Count + pieceSize - 1) / pieceSize];
    private int _claimed;
    private int _leadingPieces;
    private int _collected;
    private long _busyTicks;
    private long _lastWake = Stopwatch.GetTimestamp();
    private ExceptionDispatchInfo? _error;

    public EvaluatorPool Evaluators => evaluators;

    public int Pieces => _finished.Length;

    public bool IsCollected => _collected == points.Count;

    /// <summary>The mean time of one evaluation, once the batch is collected.</summary>
    public double SecondsEach => (double)_busyTicks / Stopwatch.Frequency / points.Count;

    /// <summary>Evaluates the next piece that nobody has taken, if there is one.</summary>
    public void WorkOnePiece()
    {
        try
        {
            var evaluator = evaluators.Rent();
            try
            {
                Evaluate(evaluator, Interlocked.Increment(ref _claimed) - 1);
            }
            finally
            {
                evaluators.Return(evaluator);
            }
        }
        catch (Exception error)
        {
            lock (_finished)
            {
                _error ??= ExceptionDispatchInfo.Capture(error);
            }

            wake();
        }
    }

    /// <summary>How many more of its leading points are done.</summary>
    public int Collect()
    {
        lock (_finished)
        {
            _error?.Throw();
            var before = _collected;
            _collected = Math.Min(points.Count, _leadingPieces * pieceSize);
            return _collected - before;
        }
    }

    /// <summary>No further piece is started.</summary>
    public void Abandon() => Interlocked.Exchange(ref _claimed, Pieces);

    private void Evaluate(Evaluator evaluator, int piece)
    {
        if (piece >= Pieces)
        {
            return;
        }

        var (first, start) = (piece * pieceSize, Stopwatch.GetTimestamp());
        evaluator.Evaluate(points.Slice(first, Math.Min(pieceSize, points.Count - first)), outputs.From(first));
        lock (_finished)
        {
            _busyTicks += Stopwatch.GetTimestamp() - start;
            _finished[piece] = true;
            while (_leadingPieces < Pieces && _finished[_leadingPieces])
            {
                _leadingPieces++;
            }

            if (_leadingPieces == Pieces || Stopwatch.GetElapsedTime(_lastWake) > WakeEvery)
            {
                _lastWake = Stopwatch.GetTimestamp();
                wake();
            }
        }
    }
}
