using ClusterEma.Algorithms;
using ClusterEma.Model;

namespace ClusterEma.Islands;

// An island that keeps a window of points in flight. Its allowance counts the points that it asks for, so those in flight at the end of
// an epoch stay so, and their results belong to the next. It takes a result only when it can ask for nothing more. What it asks for
// therefore follows from the order of the results alone, and not from when they arrive.
internal sealed partial class Island
{
    private Copies? _copies;
    private int _inFlightAtStart;

    // Whether this epoch ends only when no point is in flight.
    private bool _drains;

    /// <summary>Null in an epoch that takes one batch at a time.</summary>
    public Window? Window => _copies is not null && _repeats is null ? setup.Window : null;

    private int InFlight => setup.Window?.Count ?? 0;

    private long Asked => _evaluations + InFlight;

    private bool IsStuck => setup.Filter?.InARow >= BatchFilter.MostInARow;

    /// <summary>Takes a result if one is due, and asks for the points that there is room for. False where it could do neither.</summary>
    public bool AdvanceWindow()
    {
        var hasAdvanced = Step();

        // An objective that takes whole batches gets all that can be asked for at once.
        while (problem.Pacing == Pacing.Whole && Step())
        {
        }

        return hasAdvanced;
    }

    private bool Step()
    {
        if (Window is not { } window || IsEpochOver)
        {
            return false;
        }

        if (Fill(window) || IsEpochOver)
        {
            return true;
        }

        if (window.Due(_evaluations) is not { } due)
        {
            return false;
        }

        Take(window, due);
        Fill(window);
        return true;
    }

    private void BeginPipeline(IslandOrder order)
    {
        _inFlightAtStart = InFlight;
        if (setup.Window is not { } window || _algorithm == _opening || _repeats is not null)
        {
            return;
        }

        if (_copies is null || order.Assignment is { StartsAfresh: true })
        {
            _copies = NewCopies();
            window.Disown();
        }

        // Copies pass their best points to each other as islands do.
        _copies.Welcome([.. _opening?.TakeWaiting() ?? [], .. _arrivals, .. _copies.AreSeveral ? Emigrants() : []]);
        _arrivals.Clear();

        // A search that cannot ask ahead gains nothing from points that stay in flight, and its scheduler may need their results.
        // An objective that takes whole batches must get the same ones, and one at a time, however long each takes.
        _drains = order.Allowance == 0 || !_copies.NeverWaits || problem.Pacing == Pacing.Whole;
        window.Width = order.InFlight;
    }

    private Copies NewCopies() => new(_algorithm, number => createAlgorithm(_opening?.Best, _origin, number), problem.Layout);

    // Returns whether it has asked for any point.
    private bool Fill(Window window)
    {
        var before = Asked;
        while (Asked < _epochEnd && window.HasRoom(_evaluations) && !IsStuck)
        {
            var point = new double[problem.Space.Box.Dimension];
            if ((HasOnlyFailed ? Sample(point) : _copies!.Ask(point, setup.Filter)) is not { } ticket)
            {
                break;
            }

            Reserve(1);
            if (setup.Filter?.Answer(point, _outputs) is { } free)
            {
                _copies!.Tell(ticket, free, _outputs.Row(0));
            }
            else
            {
                window.Add(Asked, point, ticket);
                _epochEnd = _algorithm.IsFinished ? Asked : _epochEnd;
            }
        }

        _epochEnd = IsStuck && InFlight == 0 ? Asked : _epochEnd;
        return Asked > before;
    }

    private Ticket Sample(Span<double> point)
    {
        (_sampler ??= NewSampler()).AskOne(point);
        return Ticket.None;
    }

    private void Take(Window window, PendingPoint due)
    {
        window.Remove(due, _evaluations);
        var (knewOfNoise, hadOnlyFailed) = (_algorithm.HasNoticedNoise, HasOnlyFailed);
        _copies!.Tell(due.Ticket, Record(Points.Single(due.Point), 0, due.Outputs, 0), due.Outputs.Row(0));
        setup.Filter?.Relent();
        if (hadOnlyFailed && !HasOnlyFailed)
        {
            _sampler = null;
            _copies.Welcome(_elite.Top(1));
        }

        // The run must hear of noise at once, to keep calls back from its budget.
        var endsNow = HasReachedTarget || (!knewOfNoise && _algorithm.HasNoticedNoise) || (_drains && _algorithm.IsFinished);
        _epochEnd = endsNow ? Asked : _epochEnd;
    }
}
