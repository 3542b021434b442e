using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Pareto;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Auto;

/// <summary>
/// Drives the ends of a trade-off's front with the one-objective <c>auto</c>, each from the shareholder that is best there. Before them it
/// drives the middle, for as long as that gains: trades soon pass on what one point has learnt. Where the problem is one of combinations,
/// in which trades find least, it searches several weighted sums of the objectives after the ends instead.
/// </summary>
internal sealed class EndSearch : IAdviser
{
    // The part of the budget before it begins, in which the market finds the objectives' ranges.
    private const double Waiting = 0.1;

    // The part of the budget for all ends; for those and the sums; and for both where trades seldom keep the equalities.
    private const double ForEnds = 0.2;
    private const double WithSums = 0.4;
    private const double WithEqualities = 0.85;
    private const int MostSums = 15;
    private const int SumsPerVariable = 40;

    // The turn of the middle, and the part of its island's budget that it may have. It ends after a part of that without a clear gain,
    // which is so much of the objectives' ranges, or of the violation.
    private const int Middle = -1;
    private const double ForMiddle = 0.5;
    private const double Patience = 0.06;
    private const double ClearGain = 0.004;

    // What the other objectives count for at an end, so that its best point is not dominated.
    private const double Others = 1e-4;

    // Evaluations per variable below which a search would not get as far as the trades do.
    private const int LeastPerVariable = 10;

    private readonly AlgorithmSetup _setup;
    private readonly Shareholders _members;
    private readonly int _sums;
    private readonly long _budget;

    // This island's, of the middle, the ends and the sums.
    private readonly int[] _turns;

    // Of the turn under way: what each cost is measured from, and multiplied by.
    private readonly double[] _origin;
    private readonly double[] _weights;
    private SoloSearch? _search;
    private int _begun;

    // The weighted result of the last clear gain, and the results since.
    private Fitness _mark;
    private long _idle;

    public EndSearch(AlgorithmSetup setup, Shareholders members)
    {
        (_members, _origin, _weights) = (members, new double[members.Objectives], new double[members.Objectives]);
        _setup = setup with
        {
            Limits = setup.Limits.OfValueAlone(),
            Signs = [1],
            Settings = setup.Settings.With("surrogate", 0),
            Start = null,
            Known = [],
            InFlight = 0,
        };
        var (ends, total) = (members.Objectives, (double)setup.Horizon.Evaluations * setup.Islands);
        var least = LeastPerVariable * (setup.Box.Dimension + 5.0);
        var share = !AnnealingSearch.Leads(new ProblemTraits(_setup)) ? 0 : setup.Limits.HasEqualities ? WithEqualities : WithSums;
        _sums = (int)Math.Clamp((share * total / (SumsPerVariable * (setup.Box.Dimension + 5.0))) - ends, 0, MostSums);
        _budget = (long)Math.Min(total * Math.Max(share, ForEnds) / (ends + _sums), setup.Horizon.Evaluations / 2);
        int[] middle = share == 0 && MiddleBudget >= least ? [Middle] : [];
        _turns = [.. middle.Concat(Enumerable.Range(0, _budget < least ? 0 : ends + _sums)).Where(turn => IslandOf(turn) == setup.Island)];
    }

    private long MiddleBudget => (long)(ForMiddle * _setup.Horizon.Evaluations);

    private bool IsInMiddle => _turns[_begun - 1] == Middle;

    public bool TryPropose(Trial trial, long spent)
    {
        if (_search is not { IsOver: false } && _begun < _turns.Length && spent >= Waiting * _setup.Horizon.Evaluations)
        {
            Begin();
        }

        trial.Tag = _search?.Ask(trial.Point) ?? -1;
        return trial.Tag >= 0;
    }

    public void Observe(Trial? own, ReadOnlySpan<double> point, Fitness fitness, ReadOnlySpan<double> row, double gain)
    {
        if (own is null)
        {
            return;
        }

        var weighted = Weighted(fitness, row);
        _search!.Tell(own.Tag, weighted, row[_weights.Length..]);
        var hasGained = _mark.IsFeasible
            ? weighted.IsFeasible && weighted.Cost < _mark.Cost - ClearGain
            : weighted.Violation < (1 - ClearGain) * _mark.Violation;
        (_mark, _idle) = hasGained ? (weighted, 0) : (_mark, _idle + 1);
        if (IsInMiddle && _idle > Patience * _setup.Horizon.Evaluations)
        {
            _search.EndAfterBatch();
        }
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _begun);
        archive.Value(ref _mark);
        archive.Value(ref _idle);
        archive.Values<double>(_origin);
        archive.Values<double>(_weights);
        _search = archive.IsRestoring && _begun > 0 ? NewSearch() : _search;
        _search?.Persist(archive);
    }

    // The first end goes to the first island and the last to the last, as their parts of the front do.
    private int IslandOf(int turn) => (int)Math.Round(
        (_setup.Islands - 1) * (turn == Middle ? 0.5 : turn < _weights.Length ? turn / (_weights.Length - 1.0) : ShareOfLast(turn)));

    private double ShareOfLast(int turn) => (turn - _weights.Length + 1) / (_sums + 1.0);

    private SoloSearch NewSearch() =>
        new(_setup with { Seed = Generator.Derive(_setup.Seed, (ulong)_begun) }, IsInMiddle ? MiddleBudget : _budget);

    private void Begin()
    {
        var (number, spacing) = (_turns[_begun++], _members.Spacing);
        var random = new Generator(Generator.Derive(~_setup.Seed, (ulong)_begun));
        for (var j = 0; j < _weights.Length; j++)
        {
            var share = number == Middle ? 1
                : number < _weights.Length ? j == number ? 1 : Others
                : _weights.Length > 2 ? -Math.Log(1 - random.Uniform())
                : Math.Abs(1 - j - ShareOfLast(number));
            (_origin[j], _weights[j]) = (spacing.Ideal[j], share / spacing.Range[j]);
        }

        var slot = _members.Slots.MinBy(member => Weighted(_members.FitnessAt(member), _members.RowAt(member)));
        var fitness = Weighted(_members.FitnessAt(slot), _members.RowAt(slot));
        (_search, _mark, _idle) = (NewSearch(), fitness, 0);
        _search.BeginAt(fitness.IsFailed ? null : new(
            [.. _members[slot][.._setup.Box.Dimension]], [fitness.Cost, .. _members.RowAt(slot)[_weights.Length..]], fitness));
    }

    private Fitness Weighted(Fitness fitness, ReadOnlySpan<double> row)
    {
        if (!double.IsFinite(fitness.Cost))
        {
            return fitness;
        }

        var (sum, j) = (0.0, 0);
        foreach (var cost in _members.CostsOf(fitness, row))
        {
            sum += _weights[j] * (cost - _origin[j++]);
        }

        return double.IsFinite(sum) ? fitness with { Cost = sum } : Fitness.Failed;
    }
}
