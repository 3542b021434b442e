using ClusterEma.Algorithms;
using ClusterEma.Islands;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>Splits each epoch evenly between the islands, and lets each algorithm's scheduler deal out its own islands' part.</summary>
internal sealed class Schedule
{
    private readonly Problem _problem;
    private readonly RunPlan _plan;
    private readonly long _begunAt;
    private readonly bool _isPipelined;
    private readonly (Scheduler Scheduler, int[] Islands)[] _groups;

    // For each island its algorithm, its scheduler, and its number among that scheduler's islands.
    private readonly (string Algorithm, Scheduler Scheduler, int Index)[] _places;

    /// <summary><paramref name="origin"/> is the run's evaluations when this search took over from another, or 0.</summary>
    public Schedule(Problem problem, RunPlan plan, long origin)
    {
        (_problem, _plan, _begunAt, _isPipelined) = (problem, plan, plan.SearchBegunAt(origin), plan.IsPipelined(problem));
        var algorithms = plan.Algorithms;
        (_groups, _places) = (new (Scheduler, int[])[algorithms.Distinct().Count()], new (string, Scheduler, int)[plan.Islands]);
        foreach (var (i, group) in Enumerable.Range(0, plan.Islands).GroupBy(island => algorithms[island % algorithms.Length]).Index())
        {
            int[] islands = [.. group];
            _groups[i] = (plan.CreateScheduler(problem, group.Key, islands.Length, origin), islands);
            foreach (var (index, island) in islands.Index())
            {
                _places[island] = (group.Key.Name, _groups[i].Scheduler, index);
            }
        }
    }

    public SearchName? SearchOn(int island) => _places[island].Scheduler.SearchOn(_places[island].Index);

    public string AlgorithmOn(int island) => SearchOn(island)?.Algorithm ?? _places[island].Algorithm;

    public IslandOrder[] Orders(RunTally tally)
    {
        var (total, orders) = (_plan.EpochLength(_problem, tally.Asked, tally.IsNoisy), new IslandOrder[_plan.Islands]);
        foreach (var (scheduler, islands) in _groups)
        {
            foreach (var (island, order) in islands.Zip(scheduler.Orders(Array.ConvertAll(islands, island => _plan.Share(total, island)))))
            {
                orders[island] = order;
            }
        }

        return _isPipelined ? WithWindows(orders) : orders;
    }

    public void Review(IReadOnlyList<IslandReport?> reports, RunTally tally)
    {
        var (spent, best) = (tally.Asked, tally.Best);
        foreach (var (scheduler, islands) in _groups)
        {
            long PartOf(long evaluations) => (long)((Int128)evaluations * islands.Length / _plan.Islands);
            long? remaining = _plan.SearchBudget(_problem, tally.IsNoisy) is { } budget ? Math.Max(1, PartOf(budget - spent)) : null;
            scheduler.Review(
                Array.ConvertAll(islands, island => reports[island]?.Work ?? default),
                new SearchStanding(PartOf(Math.Max(0, spent - _begunAt)), remaining, best, tally.IsNoisy));
        }
    }

    public void Persist(Archive archive) => Array.ForEach(_groups, group => group.Scheduler.Persist(archive));

    // The points in flight are divided like the evaluations, so that the islands end their epochs together.
    private IslandOrder[] WithWindows(IslandOrder[] orders)
    {
        var (inFlight, total, before, given) = (_plan.InFlight(_problem), Math.Max(1, orders.Sum(order => order.Allowance)), 0L, 0);
        for (var island = 0; island < orders.Length; island++)
        {
            before += orders[island].Allowance;
            orders[island] = orders[island] with { InFlight = (int)((Int128)before * inFlight / total) - given };
            given += orders[island].InFlight;
        }

        return orders;
    }
}
