using ClusterEma.Algorithms.Adaptive;
using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Elites;
using ClusterEma.Algorithms.Surrogate;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <param name="Task">What the island does from now on, where that changes.</param>
/// <param name="SharedPoint">Where islands work on a part of the variables each: every part as its own island has it.</param>
internal sealed record AutoAssignment(SearchTask? Task, double[]? SharedPoint) : Assignment
{
    public override bool StartsAfresh => Task is not null;
}

/// <param name="Best">The best of the task's own evaluations.</param>
/// <param name="IsFinished">Whether the search can find nothing more.</param>
/// <param name="Structure">What a probe has found.</param>
/// <param name="Point">The current point of a task that works on a part of the variables.</param>
internal sealed record TaskReport(Fitness Best, bool IsFinished, Structure? Structure, double[]? Point) : AssignmentReport
{
    /// <summary>See <see cref="IPartSearch.Promise"/>.</summary>
    public double? Promise { get; init; }
}

/// <summary>
/// An island of <c>auto</c>: it runs whichever task the scheduler gave it last. It keeps the results of its tasks and its migrants as
/// elites, for the tasks that recombine.
/// </summary>
internal sealed class SearchHost(AlgorithmSetup setup) : Algorithm(setup)
{
    private const int MostMisses = 3;

    private readonly AlgorithmSetup _setup = setup;
    private readonly ElitePool _elites = new(setup.Box, setup.Box.Dimension <= ElitePool.MostVariables ? ElitePool.UsualSize : 0);

    // The point and the outputs of the task's best, where elites are kept. They are empty until it has one.
    private readonly List<double> _bestPoint = [];
    private readonly List<double> _bestOutputs = [];
    private SearchTask? _task;
    private Algorithm? _current;
    private Fitness _best = Fitness.Failed;
    private long _startedAt;

    // Applied when the batch under way has ended. Every epoch brings a new one, so it is saved only in the middle of an epoch.
    private double[]? _sharedPoint;

    public override Points Asked => Current.Asked;

    public override bool IsFinished => IsRefuted || (_current?.IsFinished ?? true);

    public override bool IsSteady => _current?.IsSteady ?? false;

    public override bool AllowsCopies => _task?.Info.Beside(_task.Info) is not null;

    public override bool HasNoticedNoise => _current?.HasNoticedNoise ?? false;

    /// <summary>A task that has only just begun knows less than the one before it, whose opinion the run keeps.</summary>
    public override Evaluated? Recommended => Spent - _startedAt >= _startedAt / 4 || IsFinished ? _current?.Recommended : null;

    /// <summary>An island's best points soon are those of the best island. Its own result shows its neighbours another optimum.</summary>
    public override Evaluated? Emigrant =>
        _bestPoint.Count > 0 && !_best.IsRejected ? new([.. _bestPoint], [.. _bestOutputs], _best) : null;

    private Algorithm Current => _current ?? throw new InvalidOperationException("The island has no task.");

    // The probe took the cost for a sum over blocks, and the search that relies on that has found otherwise.
    private bool IsRefuted => _task?.IsBet == true && _current is OscillatingMarket { Misses: >= MostMisses };

    public override void Follow(Assignment assignment)
    {
        (var task, _sharedPoint) = (AutoAssignment)assignment;
        if (task is not null)
        {
            if (Emigrant is { } result)
            {
                _elites.Offer(result.Point, result.Fitness);
            }

            _bestPoint.Clear();
            (_task, _current, _best, _startedAt) = (task, task.Create(_setup), Fitness.Failed, Spent);
            for (var rank = 0; task.Intake == Intake.Always && rank < _elites.Count; rank++)
            {
                _current.Welcome(new([.. _elites[rank][..Box.Dimension]], [], _elites.FitnessAt(rank)));
            }
        }
    }

    public override long? AskOne(Span<double> point) => Current.AskOne(point);

    public override void TellOne(long ticket, Fitness fitness, ReadOnlySpan<double> outputs)
    {
        base.TellOne(ticket, fitness, outputs);
        _best = fitness.Beats(_best) ? fitness : _best;
        Current.TellOne(ticket, fitness, outputs);
    }

    public override void ShareBudget(long spentBeside)
    {
        base.ShareBudget(spentBeside);
        Current.ShareBudget(spentBeside);
    }

    public override void Brief(Algorithm copy, int number) => copy.Follow(new AutoAssignment(_task!.Beside(number), null));

    public override void Release() => (_task, _current) = (null, null);

    public override TaskReport Report() => new(
        _best,
        IsFinished,
        IsRefuted ? _task!.Structure.Refuted() : (_current as IProbe)?.Found,
        _task?.Parts > 1 && _current is IPartSearch { LeaderFitness.IsFailed: false } part ? [.. part.Leader[..Box.Dimension]] : null)
    {
        Promise = (_current as IPartSearch)?.Promise,
    };

    public override void Welcome(Evaluated migrant)
    {
        _elites.Offer(migrant.Point, migrant.Fitness);

        // A model learns from any point, and is not led astray by it.
        var isolation = _current is ModelSearch || _task?.Intake == Intake.Always ? 0 : _setup.Settings["isolation"];
        var spent = Spent + SpentBeside - _startedAt;
        if (_task is { Parts: 1, Intake: not Intake.Never } && (spent > 0 || IsSteady) && spent >= isolation * _task.Budget
            && Current.Holds(migrant.Point))
        {
            Current.Welcome(migrant);
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _best);
        archive.Value(ref _startedAt);
        archive.Optional(ref _task, SearchTask.Persist);
        _current = archive.IsFirstFormat ? FirstFormat.SearchOf(_task, _setup) : archive.IsRestoring ? _task?.Create(_setup) : _current;
        _current?.Persist(archive);
        if (!archive.IsFirstFormat)
        {
            _elites.Persist(archive);
            Array.ForEach([_bestPoint, _bestOutputs], archive.List);
        }
    }

    public override void PersistAssignment(Archive archive)
    {
        var sharedPoint = _sharedPoint ?? [];
        archive.Array(ref sharedPoint);
        _sharedPoint = sharedPoint.Length > 0 ? sharedPoint : null;
    }

    protected override void Propose()
    {
        if (_sharedPoint is not null && (_current as IPartSearch)?.TryJoin(_sharedPoint) != false)
        {
            _sharedPoint = null;
        }

        Current.Ask();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var best = -1;
        for (var row = 0; row < fitness.Length; row++)
        {
            (best, _best) = fitness[row].Beats(_best) ? (row, fitness[row]) : (best, _best);
        }

        if (best >= 0 && _elites.Capacity > 0)
        {
            _bestPoint.Clear();
            _bestPoint.AddRange(Asked[best]);
            _bestOutputs.Clear();
            _bestOutputs.AddRange(Answers.Row(best));
        }

        Current.Tell(fitness, Answers);
    }
}
