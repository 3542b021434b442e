using ClusterEma.Model;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Evaluates one island's batches by their measured cost: cheap ones on the island's own thread and any idle ones beside it, costly ones
/// spread over the node's evaluation threads, and very costly ones also given to <paramref name="offer"/> for other nodes. Either way it
/// returns soon enough for the island to report progress and to stop. None of this changes a result.
/// </summary>
internal sealed class PacedRunner(EvaluatorPool evaluators, EvaluationThreads evaluationThreads, Action wake, Action<SpreadBatch> offer)
    : IDisposable
{
    // Handing a batch to other threads and back costs tens of microseconds.
    private const double WorthSpreadingSeconds = 0.002;
    private const double PieceSeconds = 0.0002;
    private const double StepSeconds = 0.01;

    private readonly HelpedBatches _helped = new(evaluators);

    // Costly until measured, since an evaluation may take an hour.
    private double _secondsEach = 1;
    private Evaluator? _rented;
    private SpreadBatch? _spread;

    /// <summary>Whether other threads have the batch, so that there is nothing to do until the next wake.</summary>
    public bool IsWaiting => _spread is not null;

    /// <summary>An <see cref="ClusterEma.Islands.BatchRunner"/>.</summary>
    public int Run(in Points points, in Outputs outputs)
    {
        if (_spread is null && (evaluators.Pacing != Pacing.Measured || IsCostly(points.Count)))
        {
            ReturnEvaluator();
            _spread = new SpreadBatch(points, outputs, evaluators, PieceSize(points.Count), wake);
            evaluationThreads.Submit(_spread, _spread.Pieces);
            if (_secondsEach >= evaluators.WorthLendingSeconds)
            {
                offer(_spread);
            }
        }

        if (_spread is { } spread)
        {
            var done = spread.Collect();
            (_secondsEach, _spread) = spread.IsCollected ? (spread.SecondsEach, null) : (_secondsEach, spread);
            return done;
        }

        _rented ??= evaluators.Rent();
        var count = PointsWithin(StepSeconds, points.Count);
        _secondsEach = _helped.TryCallHelp(count, _secondsEach)
            ? _helped.Evaluate(_rented, points.Slice(0, count), outputs, _secondsEach) ?? _secondsEach
            : evaluators.Evaluate(_rented, points.Slice(0, count), outputs) / count;
        return count;
    }

    /// <summary>Gives back the evaluator, before the island gives up its thread.</summary>
    public void ReturnEvaluator()
    {
        _helped.Dismiss();
        if (_rented is not null)
        {
            evaluators.Return(_rented);
            _rented = null;
        }
    }

    public void Dispose()
    {
        _spread?.Abandon();
        ReturnEvaluator();
    }

    private bool IsCostly(int points) =>
        evaluationThreads.Count > 1 ? _secondsEach * points > WorthSpreadingSeconds : _secondsEach > StepSeconds;

    private int PieceSize(int points) => evaluators.Pacing switch
    {
        Pacing.Whole => points,
        Pacing.Waiting => 1,
        _ => PointsWithin(PieceSeconds, points),
    };

    private int PointsWithin(double seconds, int most) => (int)Math.Clamp(seconds / _secondsEach, 1, most);
}
