using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// Takes tasks from the <see cref="Policy"/> a stage at a time, gives each to a free island, and divides an epoch so that those under
/// way end together. What a finished or stalled task leaves of its budget goes to the next stage.
/// </summary>
internal sealed class AutoScheduler(SchedulerSetup setup) : Scheduler
{
    // A block that promises a thousand times less gets half as much. It will matter once the others are solved, so it never gets nothing.
    private const double PromisePower = 0.1;
    private const double LeastWeight = 0.1;

    private readonly Policy _policy = new(setup);
    private readonly List<SearchTask> _waiting = [];
    private readonly SearchTask?[] _tasks = new SearchTask?[setup.Islands];
    private readonly long[] _spent = new long[setup.Islands];
    private double[] _sharedPoint = [];

    public override SearchName? SearchOn(int island) => _tasks[island]?.Info.Name;

    public override void Review(IReadOnlyList<IslandWork> work, SearchStanding standing)
    {
        foreach (var (island, (evaluations, report)) in work.Index())
        {
            if (_tasks[island] is { } task && (evaluations > 0 || work[island].IsStuck) && report is TaskReport progress)
            {
                Take(island, task, evaluations, progress with { IsFinished = progress.IsFinished || work[island].IsStuck });
            }
        }

        ShareByPromise(work);
        Assign(standing);
    }

    public override IslandOrder[] Orders(long[] shares)
    {
        long[] left = [.. _tasks.Select((task, island) => (task?.Budget ?? 0) - _spent[island])];
        var (total, sum, before, given) = (shares.Sum(), left.Sum(), 0L, 0L);
        for (var island = 0; island < left.Length && sum > total; island++)
        {
            before += left[island];
            left[island] = (long)((Int128)before * total / sum) - given;
            given += left[island];
        }

        return [.. left.Select((allowance, island) => new IslandOrder(allowance, AssignmentFor(island)))];
    }

    public override void Persist(Archive archive)
    {
        if (archive.IsFirstFormat)
        {
            FirstFormat.SkipPolicy(archive);
        }
        else
        {
            _policy.Persist(archive);
        }

        archive.Items(_waiting, SearchTask.Persist);
        archive.Values<long>(_spent);
        archive.Array(ref _sharedPoint);
        for (var island = 0; island < _tasks.Length; island++)
        {
            archive.Optional(ref _tasks[island], SearchTask.Persist);
        }
    }

    private void Take(int island, SearchTask task, long evaluations, TaskReport report)
    {
        if (report.Point is { } point)
        {
            _sharedPoint = _sharedPoint.Length == 0 ? [.. point] : [.. _sharedPoint];
            task.PatchOf(point.Length).Copy(point, _sharedPoint);
        }

        _spent[island] += evaluations;
        if (report.IsFinished || _spent[island] >= task.Budget)
        {
            _policy.Review(task, report);
            (_tasks[island], _spent[island]) = (null, 0);
        }
    }

    // Islands that search blocks of one point earn what is left of their budgets by what those blocks promise.
    private void ShareByPromise(IReadOnlyList<IslandWork> work)
    {
        var team = work.Select((done, island) => (Island: island, (done.Report as TaskReport)?.Promise))
            .Where(member => _tasks[member.Island]?.Parts > 1 && _spent[member.Island] > 0 && member.Promise is not null).ToList();
        if (team.Max(member => member.Promise) is not ({ } most and > 0))
        {
            return;
        }

        var weights = team.ConvertAll(member => Math.Max(LeastWeight, Math.Pow(member.Promise!.Value / most, PromisePower)));
        var (left, total) = (team.Sum(member => _tasks[member.Island]!.Budget - _spent[member.Island] - 1), weights.Sum());
        foreach (var ((island, _), weight) in team.Zip(weights))
        {
            _tasks[island] = _tasks[island]! with { Budget = _spent[island] + 1 + (long)(left * weight / total) };
        }
    }

    // Gives every free island something to do, where the stage has more.
    private void Assign(SearchStanding standing)
    {
        if (_waiting.Count == 0 && _tasks.All(task => task is null))
        {
            // Parts that were searched apart have never been evaluated together.
            var merged = _sharedPoint.Length > 0 ? new Evaluated(_sharedPoint, [], Fitness.Failed) : null;
            _waiting.AddRange(_policy.NextStage(standing, merged));
            _sharedPoint = [];
        }

        for (var island = 0; island < _tasks.Length && _waiting.Count > 0; island++)
        {
            if (_tasks[island] is null)
            {
                _tasks[island] = _waiting[0];
                _waiting.RemoveAt(0);
            }
        }
    }

    private AutoAssignment AssignmentFor(int island) => new(
        _spent[island] == 0 ? _tasks[island] : null,
        setup.Migrates && _tasks[island]?.Parts > 1 && _sharedPoint.Length > 0 ? _sharedPoint : null);
}
