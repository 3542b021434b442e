using ClusterEma.Fronts;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Runs;

/// <summary>
/// A best evaluation, the run's evaluations at that time, the island that it belongs to, and the number of the
/// <see cref="Algorithms.SearchName"/> that the island was assigned, or 0.
/// </summary>
internal readonly record struct Milestone(long Evaluations, int Island, int Search, Fitness Fitness)
{
    public Milestone(long evaluations, int island, Fitness fitness)
        : this(evaluations, island, 0, fitness)
    {
    }
}

/// <summary>How a run converged. It grows with the logarithm of the evaluations: a billion leave under 2000 improvements.</summary>
internal sealed class History
{
    public const int MostIslandCurves = 32;

    private const int OverallBits = 6;
    private const int IslandBits = 3;

    private readonly List<Milestone> _improvements = [];
    private readonly List<Milestone>[] _islands;
    private List<Milestone>? _measured;

    public History(int islands) =>
        _islands = [.. Enumerable.Range(0, Math.Min(islands, MostIslandCurves)).Select(_ => new List<Milestone>())];

    public History(IEnumerable<Milestone> improvements, IEnumerable<IEnumerable<Milestone>> islands) =>
        (_improvements, _islands) = ([.. improvements], [.. islands.Select(curve => curve.ToList())]);

    /// <summary>The problem's, so that costs can be shown as values without loading the problem.</summary>
    public Sense Sense { get; init; }

    /// <summary>
    /// Null unless the run is a trade-off. Its earlier fronts are kept, since their hypervolumes depend on the box of the last one.
    /// </summary>
    public List<FrontAt>? Fronts { get; init; }

    /// <summary>
    /// Improvements of the global best, each with the island that found it. Those of a trade-off are of its hypervolume, which is 0 while
    /// no point is feasible.
    /// </summary>
    public IReadOnlyList<Milestone> Improvements => Fronts is [_, ..] ? _measured ??= WithHypervolumes(Fronts) : _improvements;

    /// <summary>The best that each of the first islands knew, immigrants included.</summary>
    public IReadOnlyList<IReadOnlyList<Milestone>> Islands => _islands;

    /// <summary>A cost as a value in the user's sense.</summary>
    public double Signed(double cost) => Sense == Sense.Maximize ? -cost : cost;

    public History Copy() => new(_improvements, _islands) { Sense = Sense, Fronts = Fronts is null ? null : [.. Fronts] };

    /// <summary>An empty one for a run of this problem. A trade-off's islands have no best of their own.</summary>
    public static History For(Problem problem, int islands) =>
        problem.IsTradeOff ? new(0) { Sense = Sense.Maximize, Fronts = [] } : new(islands) { Sense = problem.Sense };

    public void AddFront(FrontAt front)
    {
        Fronts!.RemoveAll(earlier => earlier.Evaluations == front.Evaluations);
        Fronts.Add(front);
        _measured = null;
    }

    public void AddImprovement(Milestone milestone) => Add(_improvements, milestone, OverallBits);

    public void AddIslandBest(Milestone milestone)
    {
        if (milestone.Island < _islands.Length)
        {
            Add(_islands[milestone.Island], milestone, IslandBits);
        }
    }

    public void Persist(Archive archive)
    {
        archive.List(_improvements);
        Array.ForEach(_islands, archive.List);
    }

    public void PersistFronts(Archive archive) => archive.Items(Fronts!, FrontAt.Persist);

    private List<Milestone> WithHypervolumes(List<FrontAt> fronts)
    {
        var (curve, scale) = (_improvements.ToList(), Scale.Of(fronts[^1].Costs));
        foreach (var (evaluations, costs) in fronts)
        {
            Add(curve, new Milestone(Math.Max(1, evaluations), 0, new Fitness(-scale.HypervolumeOf(costs), 0)), OverallBits);
        }

        return curve;
    }

    private static void Add(List<Milestone> curve, Milestone milestone, int bits)
    {
        if (milestone.Fitness.Beats(curve.Count > 0 ? curve[^1].Fitness : Fitness.Failed))
        {
            if (curve.Count > 1 && Thinning.SameBucket(curve[^1].Evaluations, milestone.Evaluations, bits))
            {
                curve.RemoveAt(curve.Count - 1);
            }

            curve.Add(milestone);
        }
    }
}
