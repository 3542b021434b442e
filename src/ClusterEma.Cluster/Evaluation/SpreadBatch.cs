using System.Diagnostics;
using System.Runtime.ExceptionServices;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>A batch that several threads evaluate, piece by piece. Each result goes to its own row, so the order of work is of no account.</summary>
internal sealed class SpreadBatch(Points points, Outputs outputs, EvaluatorPool evaluators, int pieceSize)
{
    private readonly bool[] _finished = new bool[(points.Count + pieceSize - 1) / pieceSize];
    private int _claimed;
    private int _leadingPieces;
    private int _collected;
    private long _busyTicks;
    private ExceptionDispatchInfo? _error;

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
                Monitor.Pulse(_finished);
            }
        }
    }

    /// <summary>Waits a while for the whole batch, and returns how many more of its leading points are done.</summary>
    public int Collect(TimeSpan patience)
    {
        lock (_finished)
        {
            if (_leadingPieces < Pieces && _error is null)
            {
                Monitor.Wait(_finished, patience);
            }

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

            if (_leadingPieces == Pieces)
            {
                Monitor.Pulse(_finished);
            }
        }
    }
}
