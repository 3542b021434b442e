using System.Diagnostics;
using System.Runtime.ExceptionServices;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// A batch that several threads evaluate, piece by piece. Each result goes to its own row, so the order of work is of no
/// account. Pieces of one point can be lent to other nodes, and the first answer counts. <paramref name="wake"/> is called when there
/// is something to collect.
/// </summary>
internal sealed class SpreadBatch(Points points, Outputs outputs, EvaluatorPool evaluators, int pieceSize, Action wake)
{
    private static readonly TimeSpan WakeEvery = TimeSpan.FromMilliseconds(50);

    private readonly bool[] _finished = new bool[(points.Count + pieceSize - 1) / pieceSize];

    // Only leading points count, so a piece that has come back without an answer goes before all others.
    private readonly SortedSet<int> _recalled = [];
    private readonly HashSet<int> _killed = [];
    private int _claimed;
    private int _leadingPieces;
    private int _collected;
    private bool _abandoned;
    private double _busySeconds;
    private long _lastWake = Stopwatch.GetTimestamp();
    private ExceptionDispatchInfo? _error;

    public EvaluatorPool Evaluators => evaluators;

    public int Pieces => _finished.Length;

    /// <summary>Whether its pieces are single points.</summary>
    public bool MayBeLent => Pieces == points.Count;

    public bool IsCollected => _collected == points.Count;

    public bool IsOver => _abandoned || _leadingPieces == Pieces;

    /// <summary>How many pieces nobody is working on.</summary>
    public int Unclaimed => _abandoned ? 0 : Pieces - _claimed + _recalled.Count;

    /// <summary>The mean time of one evaluation, once the batch is collected.</summary>
    public double SecondsEach => _busySeconds / points.Count;

    /// <summary>Evaluates the next piece that nobody has taken, if there is one.</summary>
    public void WorkOnePiece()
    {
        // Each piece has a turn on a thread, also one that has been lent since.
        if (Unclaimed == 0)
        {
            return;
        }

        try
        {
            var evaluator = evaluators.Rent();
            try
            {
                Evaluate(evaluator);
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
    public void Abandon()
    {
        lock (_finished)
        {
            _abandoned = true;
        }
    }

    /// <summary>Takes the next piece as a copy, which stays good when the batch is over and the algorithm has moved on.</summary>
    public (int Index, Piece Piece)? Lend()
    {
        lock (_finished)
        {
            if (Unclaimed == 0)
            {
                return null;
            }

            var index = _recalled.Count > 0 ? _recalled.Min : _claimed++;
            _recalled.Remove(index);
            return (index, new Piece([.. points[index]], points.NoiseSeed, points.Serial + index, points.AreValues, points.IsRecheck));
        }
    }

    /// <summary>Offers a lent piece again. False where it needs no more work.</summary>
    public bool Recall(int index)
    {
        lock (_finished)
        {
            return !_finished[index] && _recalled.Add(index);
        }
    }

    /// <summary>Whether this is the first time that a borrower's program was killed at this piece.</summary>
    public bool IsFirstKill(int index)
    {
        lock (_finished)
        {
            return _killed.Add(index);
        }
    }

    /// <summary>Takes the answer to a lent piece.</summary>
    public void Complete(int index, LoanResult result) => Complete(index, result.Outputs, result.Named, result.Seconds, result switch
    {
        { Failure: { } text, Details: { } details, IsAnswer: true } => new NoValueException(text, details),
        { Failure: { } text, Details: { } details } => new ProgramException(text, details),
        { Failure: { } text } => new InvalidOperationException(text),
        _ => null,
    });

    private void Complete(int index, ReadOnlySpan<double> row, OutputValues? named, double seconds, Exception? failure)
    {
        lock (_finished)
        {
            if (_finished[index] || _abandoned)
            {
                return;
            }

            if (failure is not null)
            {
                outputs.Fail(index, failure);
            }

            row.CopyTo(outputs.Row(index));
            outputs.Named(index) = named;
            _recalled.Remove(index);
            Finish(index, seconds);
        }
    }

    private void Evaluate(Evaluator evaluator)
    {
        var index = -1;
        lock (_finished)
        {
            index = _claimed < Pieces && _recalled.Count == 0 && !_abandoned ? _claimed++ : index;
        }

        if (index >= 0)
        {
            var first = index * pieceSize;
            var piece = points.Slice(first, Math.Min(pieceSize, points.Count - first));
            Finish(index, Timed(evaluator, piece, outputs.From(first)));
        }
        else if (Lend() is var (recalled, piece))
        {
            // Its borrower may yet answer first.
            var own = new Outputs(1, evaluators.Layout);
            var seconds = Timed(evaluator, piece.ToPoints(), own);
            Complete(recalled, own.Row(0), own.Named(0), seconds, own.TakeError(0));
        }
    }

    private double Timed(Evaluator evaluator, in Points piece, in Outputs own)
    {
        var (begun, seconds) = (evaluators.Clock.Begin(), 0.0);
        try
        {
            return seconds = evaluators.Evaluate(evaluator, piece, own);
        }
        finally
        {
            evaluators.Clock.End(begun, seconds);
        }
    }

    private void Finish(int index, double seconds)
    {
        lock (_finished)
        {
            evaluators.Clock.Note(seconds / Math.Min(pieceSize, points.Count - (index * pieceSize)));
            _busySeconds += seconds;
            _finished[index] = true;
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
