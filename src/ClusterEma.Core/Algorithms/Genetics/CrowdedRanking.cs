using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Genetics;

/// <summary>The order of <see cref="Nsga2"/>: by the number of the non-dominated front, and within it the less crowded first.</summary>
internal sealed class CrowdedRanking
{
    private readonly Fitness[] _fitness;
    private readonly int _objectives;
    private readonly double[] _costs;
    private readonly int[] _fronts;
    private readonly double[] _distances;
    private readonly double[] _keys;

    // The member that joined each front last, and for each member the one that joined its front before it, or -1.
    private readonly int[] _latest;
    private readonly int[] _earlier;
    private readonly Comparison<int> _byCosts;

    /// <param name="fitness">Of each member, kept up to date by the caller.</param>
    /// <param name="objectives">How many costs a member has.</param>
    public CrowdedRanking(Fitness[] fitness, int objectives)
    {
        var count = fitness.Length;
        (_fitness, _objectives, _costs, Order) = (fitness, objectives, new double[count * objectives], [.. Enumerable.Range(0, count)]);
        (_fronts, _latest, _earlier) = (new int[count], new int[count], new int[count]);
        (_distances, _keys) = (new double[count], new double[count]);
        _byCosts = (a, b) => fitness[a].Violation != fitness[b].Violation
            ? fitness[a].Violation.CompareTo(fitness[b].Violation)
            : Costs(a).SequenceCompareTo(Costs(b));
    }

    /// <summary>The members, those that were kept in front.</summary>
    public int[] Order { get; }

    public Span<double> Costs(int member) => _costs.AsSpan(member * _objectives, _objectives);

    public bool Prefers(int one, int other) =>
        _fronts[one] < _fronts[other] || (_fronts[one] == _fronts[other] && _distances[one] > _distances[other]);

    /// <summary>Ranks the first <paramref name="count"/> of <see cref="Order"/>, and puts the best so many in front.</summary>
    public void Rank(int count, int keep)
    {
        // In this order nobody dominates an earlier member, so each joins the first front in which nobody dominates it.
        var members = Order.AsSpan(0, count);
        members.Sort(_byCosts);
        var fronts = 0;
        foreach (var member in members)
        {
            var front = 0;
            while (front < fronts && IsDominatedIn(front, member))
            {
                front++;
            }

            (_fronts[member], _earlier[member]) = (front, front < fronts ? _latest[front] : -1);
            (_latest[front], fronts) = (member, Math.Max(fronts, front + 1));
        }

        for (var (front, first, end) = (0, 0, 0); front < fronts; front++, first = end)
        {
            for (var member = _latest[front]; member >= 0; member = _earlier[member])
            {
                members[end++] = member;
            }

            if (first < keep)
            {
                Crowd(members[first..end]);
            }
        }
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_costs);
        archive.Values<double>(_distances);
        archive.Values<int>(_fronts);
        archive.Values<int>(Order);
    }

    private bool IsDominatedIn(int front, int member)
    {
        for (var other = _latest[front]; other >= 0; other = _earlier[other])
        {
            var (isNoWorse, isBetter) = (true, false);
            for (var (a, b, j) = (other * _objectives, member * _objectives, 0); j < _objectives; j++)
            {
                (isNoWorse, isBetter) = (isNoWorse & _costs[a + j] <= _costs[b + j], isBetter | _costs[a + j] < _costs[b + j]);
            }

            if (_fitness[other].Violation < _fitness[member].Violation || (isNoWorse && isBetter))
            {
                return true;
            }
        }

        return false;
    }

    // A member's distance sums, over the objectives, the gap between its two neighbours as a part of the front's range.
    private void Crowd(Span<int> front)
    {
        var keys = _keys.AsSpan(0, front.Length);
        for (var j = 0; j <= _objectives; j++)
        {
            for (var i = 0; i < front.Length; i++)
            {
                _distances[front[i]] = j == 0 ? 0 : _distances[front[i]];
                keys[i] = j < _objectives ? Costs(front[i])[j] / 2 : -_distances[front[i]];
            }

            keys.Sort(front);
            for (var i = 0; i < front.Length && j < _objectives; i++)
            {
                _distances[front[i]] += i == 0 || i == front.Length - 1 ? double.PositiveInfinity
                    : keys[^1] > keys[0] ? (keys[i + 1] - keys[i - 1]) / (keys[^1] - keys[0])
                    : 0;
            }
        }
    }
}
