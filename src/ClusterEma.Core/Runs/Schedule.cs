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
    private readonly (Scheduler Scheduler, int[] Islands)[] _groups;

    // For each island its algorithm, its scheduler, and its number among that scheduler's islands.
    private readonly (string Algorithm, Scheduler Scheduler, int Index)[] _places;

    /// <summary><paramref name="origin"/> is the run's evaluations when this search took over from another, or 0.</summary>
    public Schedule(Problem problem, RunPlan plan, long origin)
    {
        (_problem, _plan, _begunAt) = (problem, plan, plan.SearchBegunAt(origin));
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
        var (total, orders) = (_plan.EpochLength(_problem, tally.Evaluations, tally.IsNoisy), new IslandOrder[_plan.Islands]);
        foreach (var (scheduler, islands) in _groups)
        {
            foreach (var (island, order) in islands.Zip(scheduler.Orders(Array.ConvertAll(islands, island => _plan.Share(total, island)))))
            {
                orders[island] = order;
            }
        }

        return orders;
    }

    public void Review(IReadOnlyList<IslandReport?> reports, RunTally tally)
    {
        var (spent, best) = (tally.Evaluations, tally.Best);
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
}
