using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Blocks;

/// <summary>
/// Finds the variables that interact, by recursive differential grouping (Sun, Kirley and Halgamuge 2018). Two sets interact if moving both
/// changes the cost by other than the sum of moving each. A variable is tested against all that are left, and then against the halves of
/// each set that it interacts with. A group is that variable and its direct partners, so overlapping blocks are cut where they overlap.
/// </summary>
internal sealed class Grouping(Box box)
{
    /// <summary>The rows that a batch needs.</summary>
    public const int MostRows = 33;

    // The coordinate search does better on smaller groups. Larger ones, and one of most variables, are left to the races.
    private const int Smallest = 5;
    private const int Largest = 256;

    // So few partners may be a link of a chain, so theirs are sought too, up to this length.
    private const int FewPartners = 8;
    private const int LongestChain = 32;

    // Where a group's interactions stand less far out of the rounding, some of its members have probably been missed.
    private const double LeastClearance = 1e4;

    // The variables that have no place yet; the group being sought; and the places in the pool that are its partners, or may hold some.
    private readonly List<int> _pool = [];
    private readonly List<int> _group = [];
    private readonly List<int> _partners = [];
    private readonly List<Stretch> _suspects = [];
    private readonly double[] _moved = new double[box.Dimension];
    private double _movedCost;
    private double _logClearances;
    private bool _hasMovedCost;
    private bool _isChain;

    public int Left => _pool.Count + _group.Count;

    private int Tested => Math.Min(_suspects.Count, MostRows / 2);

    /// <summary>Begins to group these variables around a point, which must stay the same until none is left.</summary>
    public void Begin(IEnumerable<int> variables, ReadOnlySpan<double> point, Generator random)
    {
        _pool.AddRange(variables.OrderBy(_ => random.Bits()));
        foreach (var i in _pool)
        {
            var direction = box.Upper[i] - point[i] > point[i] - box.Lower[i] ? 1 : -1;
            _moved[i] = box.Clamp(i, point[i] + (direction * Math.Max(box.Step(i), (0.2 + (0.3 * random.Uniform())) * box.Width(i))));
        }

        BeginGroup();
    }

    /// <summary>Fills the first rows, and returns how many.</summary>
    public int Propose(ReadOnlySpan<double> point, Rows rows)
    {
        var count = (2 * Tested) + (_hasMovedCost ? 0 : 1);
        for (var row = 0; row < count; row++)
        {
            point.CopyTo(rows[row]);
            var suspect = row < 2 * Tested ? _suspects[^((row / 2) + 1)] : default;
            Move(rows[row], _pool, suspect);
            Move(rows[row], _group, new(0, row % 2 == 1 || row == 2 * Tested ? _group.Count : 0));
        }

        return count;
    }

    /// <summary>Returns a group of a useful size, in the order of its variables, where one is complete.</summary>
    public int[]? Learn(double cost, ReadOnlySpan<Fitness> fitness)
    {
        (_movedCost, _hasMovedCost) = (_hasMovedCost ? _movedCost : fitness[^1].Cost, true);
        var tested = _suspects[^Tested..];
        _suspects.RemoveRange(_suspects.Count - tested.Count, tested.Count);
        for (var test = 0; test < tested.Count; test++)
        {
            var ((first, count), alone, both) = (tested[^(test + 1)], fitness[2 * test].Cost, fitness[(2 * test) + 1].Cost);

            // The bound on rounding of Sun, Omidvar, Kirley and Li (2018). A failed call gives NaN, and so no interaction.
            var size = Math.Abs(cost) + Math.Abs(_movedCost) + Math.Abs(alone) + Math.Abs(both);
            var rounding = (Math.Sqrt(box.Dimension) + 2) * 1.2e-16 * size;
            var clearance = Math.Abs(both - alone - (_movedCost - cost)) / rounding;
            if (clearance > 1 && count > 1)
            {
                _suspects.AddRange(new(first, count / 2), new(first + (count / 2), count - (count / 2)));
            }
            else if (clearance > 1)
            {
                _partners.Add(first);
                _logClearances += Math.Log(clearance);
            }
        }

        return _suspects.Count == 0 ? EndPass() : null;
    }

    public void Persist(Archive archive)
    {
        Array.ForEach([_pool, _group, _partners], archive.List);
        archive.List(_suspects);
        archive.Values<double>(_moved);
        archive.Value(ref _movedCost);
        archive.Value(ref _logClearances);
        archive.Value(ref _hasMovedCost);
        archive.Value(ref _isChain);
    }

    private void Move(Span<double> point, List<int> variables, Stretch stretch)
    {
        for (var place = stretch.First; place < stretch.First + stretch.Count; place++)
        {
            point[variables[place]] = _moved[variables[place]];
        }
    }

    private int[]? EndPass()
    {
        var (found, isFirstPass) = (_partners.Count, _group.Count == 1);
        foreach (var place in _partners.OrderDescending())
        {
            _group.Add(_pool[place]);
            _pool.RemoveAt(place);
        }

        _partners.Clear();
        _isChain = found > 0 && (isFirstPass ? found < FewPartners : _isChain);
        if (_isChain && _group.Count < LongestChain && _pool.Count > 0)
        {
            BeginPass();
            return null;
        }

        var isClear = _logClearances >= (_group.Count - 1) * Math.Log(LeastClearance);
        var fits = _group.Count >= Smallest && _group.Count <= Math.Min(Largest, box.Dimension / 2) && !(_isChain && _pool.Count > 0);
        int[]? group = isClear && fits ? [.. _group.Order()] : null;
        BeginGroup();
        return group;
    }

    private void BeginGroup()
    {
        _group.Clear();
        if (_pool.Count < Smallest)
        {
            _pool.Clear();
            return;
        }

        _group.Add(_pool[^1]);
        _pool.RemoveAt(_pool.Count - 1);
        _logClearances = 0;
        BeginPass();
    }

    private void BeginPass()
    {
        _suspects.Add(new(0, _pool.Count));
        _hasMovedCost = false;
    }

    private readonly record struct Stretch(int First, int Count);
}
