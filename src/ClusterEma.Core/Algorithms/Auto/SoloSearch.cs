using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>A whole one-objective run of <c>auto</c> on one island, inside another search, which takes its points one at a time.</summary>
internal sealed class SoloSearch(AlgorithmSetup setup, long budget)
{
    private readonly AutoScheduler _scheduler = new(new SchedulerSetup(setup, 1, HasTarget: false));
    private readonly SearchHost _host = new(setup);
    private Outputs _outputs = new(0, setup.Limits.Layout);
    private Fitness[] _fitness = [];
    private Evaluated? _best;
    private long _spent;
    private bool _isEnding;

    // The evaluations at which the task under way began, and at which it must end.
    private long _taskBegun;
    private long _taskEnd;

    // Of the batch under way: how many of its points the task can afford, and how many are handed out and answered.
    private int _size;
    private int _handedOut;
    private int _answered;

    public bool IsOver => _spent >= budget || (_isEnding && _answered == _size);

    public void BeginAt(Evaluated? best) => _best = best;

    public void EndAfterBatch() => _isEnding = true;

    /// <summary>Returns the point's place in its batch, or null while the search waits for values and when it is over.</summary>
    public int? Ask(Span<double> point)
    {
        if (_answered == _size && !IsOver)
        {
            NextBatch();
        }

        if (_handedOut == _size)
        {
            return null;
        }

        _host.Asked[_handedOut].CopyTo(point);
        return _handedOut++;
    }

    public void Tell(int place, Fitness fitness, ReadOnlySpan<double> constraints)
    {
        (_fitness[place], _outputs.Value(place)) = (fitness, fitness.Cost);
        constraints[..(setup.Limits.Layout.Width - 1)].CopyTo(_outputs.AfterValue(place));
        if (fitness.Beats(_best?.Fitness ?? Fitness.Failed))
        {
            _best = new([.. _host.Asked[place]], [.. _outputs.Row(place)], fitness);
        }

        _spent++;
        if (++_answered == _size && _size == _host.Asked.Count)
        {
            _host.Tell(_fitness.AsSpan(0, _size), _outputs);
        }
    }

    public void Persist(Archive archive)
    {
        _scheduler.Persist(archive);
        _host.Persist(archive);
        archive.Optional(ref _best, Evaluated.Persist);
        archive.Value(ref _spent);
        archive.Value(ref _isEnding);
        archive.Value(ref _taskBegun);
        archive.Value(ref _taskEnd);
        archive.Value(ref _size);
        archive.Value(ref _handedOut);
        archive.Value(ref _answered);
        Reserve();
        archive.Values(_fitness.AsSpan(0, _size));
        archive.Values(_outputs.Rows(0, _size));
    }

    private void NextBatch()
    {
        if (_spent == _taskEnd || _host.IsFinished)
        {
            var work = _spent == 0 ? default : new IslandWork(_spent - _taskBegun, _host.Report());
            _scheduler.Review([work], new SearchStanding(_spent, budget - _spent, _best));
            var order = _scheduler.Orders([budget - _spent])[0];
            _host.Follow(order.Assignment!);
            (_taskBegun, _taskEnd) = (_spent, _spent + order.Allowance);
        }

        (_size, _handedOut, _answered) = ((int)Math.Min(_host.Ask().Count, _taskEnd - _spent), 0, 0);
        Reserve();
        Array.Clear(_fitness);
        _outputs.Rows(0, _size).Clear();
    }

    private void Reserve()
    {
        if (_fitness.Length < _size)
        {
            (_fitness, _outputs) = (new Fitness[_size], new Outputs(_size, setup.Limits.Layout));
        }
    }
}
