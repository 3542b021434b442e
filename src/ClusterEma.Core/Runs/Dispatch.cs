using ClusterEma.Algorithms.Auto;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

internal readonly record struct IslandOrder(long Allowance, Brief? Brief);

/// <summary>
/// Divides each epoch between the islands: evenly, except that those of <c>auto</c> pool their parts for its portfolio to deal.
/// </summary>
internal sealed class Dispatch
{
    private readonly Problem _problem;
    private readonly RunPlan _plan;
    private readonly string[] _algorithms;
    private readonly int[] _pooled;
    private readonly Portfolio? _portfolio;

    public Dispatch(Problem problem, RunPlan plan)
    {
        (_problem, _plan) = (problem, plan);
        _algorithms = [.. Enumerable.Range(0, plan.Islands).Select(island => plan.AlgorithmOf(island).Name)];
        _pooled = [.. Enumerable.Range(0, plan.Islands).Where(island => _algorithms[island] == AutoAlgorithm.Info.Name)];
        _portfolio = _pooled.Length > 0 ? plan.CreatePortfolio(problem, _pooled.Length) : null;
        if (!plan.HasOpening)
        {
            _portfolio?.Assign(0, Remaining(0), null);
        }
    }

    public Tactic TacticOn(int island) =>
        Array.BinarySearch(_pooled, island) is >= 0 and var seat ? _portfolio!.TacticOf(seat) : Tactic.None;

    public string AlgorithmOn(int island) =>
        TacticOn(island) is not Tactic.None and var tactic ? Campaign.NameOf(tactic) : _algorithms[island];

    public IslandOrder[] Orders(long spent)
    {
        if (spent < _plan.StartingPoints.Count)
        {
            return [new IslandOrder(_plan.StartingPoints.Count, null), .. new IslandOrder[_plan.Islands - 1]];
        }

        var total = _plan.EpochLength(_problem, spent);
        IslandOrder[] orders = [.. Enumerable.Range(0, _plan.Islands).Select(island => new IslandOrder(_plan.Share(total, island), null))];
        var allowances = _portfolio?.Allowances(_pooled.Sum(island => orders[island].Allowance)) ?? [];
        foreach (var (seat, island) in _pooled.Index())
        {
            orders[island] = new IslandOrder(allowances[seat], _portfolio!.BriefFor(seat));
        }

        return orders;
    }

    public void Review(IReadOnlyList<IslandReport?> reports, long spent, Evaluated? best)
    {
        foreach (var (seat, island) in _pooled.Index())
        {
            if (reports[island] is { Campaign: { } campaign } report)
            {
                _portfolio!.Take(seat, report.Evaluations, campaign);
            }
        }

        _portfolio?.Assign(Pooled(Math.Max(0, spent - _plan.StartingPoints.Count)), Remaining(spent), best);
    }

    public void Persist(Archive archive) => _portfolio?.Persist(archive);

    private long Pooled(long evaluations) => (long)((Int128)evaluations * _pooled.Length / _plan.Islands);

    private long? Remaining(long spent) => _plan.Evaluations is { } budget ? Math.Max(1, Pooled(budget - spent)) : null;
}
