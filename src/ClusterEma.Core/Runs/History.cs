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

    public History(int islands) =>
        _islands = [.. Enumerable.Range(0, Math.Min(islands, MostIslandCurves)).Select(_ => new List<Milestone>())];

    public History(IEnumerable<Milestone> improvements, IEnumerable<IEnumerable<Milestone>> islands) =>
        (_improvements, _islands) = ([.. improvements], [.. islands.Select(curve => curve.ToList())]);

    /// <summary>The problem's, so that costs can be shown as values without loading the problem.</summary>
    public Sense Sense { get; init; }

    /// <summary>Improvements of the global best, each with the island that found it.</summary>
    public IReadOnlyList<Milestone> Improvements => _improvements;

    /// <summary>The best that each of the first islands knew, immigrants included.</summary>
    public IReadOnlyList<IReadOnlyList<Milestone>> Islands => _islands;

    /// <summary>A cost as a value in the user's sense.</summary>
    public double Signed(double cost) => Sense == Sense.Maximize ? -cost : cost;

    public History Copy() => new(_improvements, _islands) { Sense = Sense };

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
