using System.Diagnostics;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// Stands between one attempt's points on a node and their evaluators. It answers the points that earlier attempts have evaluated, and
/// hands costly evaluations to the record. Any number of threads may use it at once.
/// </summary>
internal sealed class Recorder
{
    private readonly Problem _problem;
    private readonly RecordOutbox _outbox;
    private readonly double _costlySeconds;
    private readonly bool _hasReplay;

    // The user's code may take long at any point, so each is timed. Formulas are timed a batch at a time.
    private readonly bool _timesEachPoint;
    private readonly ILookup<(ulong Stream, long Serial), RecordEntry> _byPlace;
    private readonly Dictionary<double[], RecordEntry> _byValues = new(PointComparer.Instance);
    private readonly ILookup<ulong, Turn> _turns;
    private readonly Lock _spending = new();

    // What the costly evaluations took beyond the threshold. It pays for recording quick ones, such as a slow program's crashes.
    private double _spareSeconds;

    public Recorder(Problem problem, RecordEntry[] replay, RecordOutbox outbox)
    {
        (_problem, _outbox) = (problem, outbox);
        _costlySeconds = 0.01 + (problem.Space.ValueCount * 1e-6);
        (_hasReplay, _timesEachPoint) = (replay.Length > 0, problem.RunsCode && problem.Pacing != Pacing.Whole);
        var fitting = Array.FindAll(replay, entry => entry.Evaluation.Row.Length == problem.Layout.Width);
        _turns = replay.Where(entry => entry.Turn is not null).ToLookup(entry => entry.Stream, entry => entry.Turn!.Value);
        _byPlace = fitting.ToLookup(entry => (entry.Stream, entry.Serial));
        foreach (var entry in fitting.Where(entry => problem.RemembersPoints && entry.Evaluation.Failure is null))
        {
            _byValues.TryAdd(entry.Evaluation.Values, entry);
        }
    }

    /// <summary>
    /// Returns the seconds that the points cost. An answer from the record counts as what it took then, so that the points after it
    /// are not taken for cheap ones.
    /// </summary>
    public double Evaluate(Evaluator evaluator, in Points points, in Outputs outputs)
    {
        if (!_timesEachPoint && !_hasReplay)
        {
            return Make(evaluator, points, outputs);
        }

        var (seconds, first) = (0.0, 0);
        for (var i = 0; i < points.Count; i++)
        {
            if (Find(points, i) is { } entry)
            {
                seconds += i > first ? Make(evaluator, points.Slice(first, i - first), outputs.From(first)) : 0;
                seconds += entry.Evaluation.Seconds;
                entry.CopyTo(outputs, i);
                first = i + 1;
            }
            else if (_timesEachPoint)
            {
                seconds += Make(evaluator, points.Slice(i, 1), outputs.From(i));
                first = i + 1;
            }
        }

        return seconds + (points.Count > first ? Make(evaluator, points.Slice(first, points.Count - first), outputs.From(first)) : 0);
    }

    /// <summary>
    /// Gives an asynchronous island the order in which earlier attempts took their results, and records the order in which it goes on.
    /// Quick evaluations are not recorded, so neither is their order.
    /// </summary>
    public void Follow(Window window, EvaluationClock clock)
    {
        // Where an attempt has lost a turn and gone another way, its turns replace those before it.
        window.EarlierTurns = _turns[window.NoiseSeed].GroupBy(turn => turn.Number).ToDictionary(same => same.Key, same => same.Last());
        window.OnTurn = turn =>
        {
            if (clock.MeanSeconds >= _costlySeconds / 2)
            {
                _outbox.AddWithoutWaiting(RecordEntry.Of(window.NoiseSeed, turn));
            }
        };
    }

    private RecordEntry? Find(in Points points, int point)
    {
        var place = (points.NoiseSeed, points.Serial + point);
        if (!_hasReplay || (_byValues.Count == 0 && !_byPlace.Contains(place)))
        {
            return null;
        }

        var (values, isRecheck) = (ValuesOf(points, point), points.IsRecheck);
        return _byPlace[place].FirstOrDefault(entry => entry.IsRecheck == isRecheck && entry.Evaluation.Values.SequenceEqual(values))
            ?? (isRecheck ? null : _byValues.GetValueOrDefault(values));
    }

    private double Make(Evaluator evaluator, in Points points, in Outputs outputs)
    {
        var start = Stopwatch.GetTimestamp();
        evaluator.Evaluate(points, outputs);
        var seconds = (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        if (IsWorthRecording(seconds / points.Count))
        {
            var entries = new RecordEntry[points.Count];
            for (var i = 0; i < entries.Length; i++)
            {
                var evaluation = RecordedEvaluation.Of(_problem, ValuesOf(points, i), outputs, i, seconds / points.Count);
                entries[i] = RecordEntry.Of(points, i, evaluation, evaluation.Failure is null ? null : outputs.ErrorAt(i));
            }

            _outbox.Add(entries);
        }

        return seconds;
    }

    private bool IsWorthRecording(double seconds)
    {
        var surplus = seconds - _costlySeconds;
        if (!_timesEachPoint || Volatile.Read(ref _spareSeconds) + surplus < 0)
        {
            return surplus >= 0;
        }

        lock (_spending)
        {
            _spareSeconds = Math.Max(0, _spareSeconds + surplus);
            return true;
        }
    }

    private double[] ValuesOf(in Points points, int point) =>
        points.AreValues || _problem.Space.IsIdentity ? [.. points[point]] : _problem.Space.Decode(points[point]);
}
