using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Blocks;

/// <summary>
/// Finds the variables that interact, by recursive differential grouping (Sun, Kirley and Halgamuge 2018). Moving a variable has some
/// effect on the cost. If that effect changes when a set of others is moved too, the set holds a partner, and is halved until the partners
/// are known. Each test also moves all variables before the set, so one test serves both halves. A group is that variable and its direct
/// partners, so overlapping blocks are cut where they overlap.
/// </summary>
internal sealed class Grouping(Box box)
{
    /// <summary>The rows that a batch needs.</summary>
    public const int MostRows = 33;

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
    private double _logClearances;
    private int _tangled;
    private bool _isChain;

    public int Left => _pool.Count + _group.Count;

    /// <summary>How many variables were seen to interact without forming a group: in a long chain, with most others, or faintly.</summary>
    public int Tangled => _tangled;

    private int Tested => Math.Min(_suspects.Count, MostRows / 2);

    // One block of most variables is left to the searches of whole points.
    private int Largest => Math.Max(2, box.Dimension / 2);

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

    /// <summary>Fills the first rows, and returns how many. They come in pairs, without and with the group moved.</summary>
    public int Propose(ReadOnlySpan<double> point, Rows rows)
    {
        // A pass opens with the whole pool moved, and then the group alone.
        var count = _suspects.Count == 0 ? 3 : 2 * Tested;
        for (var row = 0; row < count; row++)
        {
            point.CopyTo(rows[row]);
            Move(rows[row], _pool, _suspects.Count > 0 ? _suspects[^((row / 2) + 1)].Middle : row < 2 ? _pool.Count : 0);
            Move(rows[row], _group, row % 2 == 1 || (_suspects.Count == 0 && row == 2) ? _group.Count : 0);
        }

        return count;
    }

    /// <summary>Returns a group, in the order of its variables, where one is complete.</summary>
    public int[]? Learn(double cost, ReadOnlySpan<Fitness> fitness)
    {
        var tested = _suspects[^Tested..];
        _suspects.RemoveRange(_suspects.Count - tested.Count, tested.Count);
        if (tested.Count == 0)
        {
            Examine(new(0, _pool.Count, Effect.Of(cost, fitness[2].Cost), Effect.Of(fitness[0].Cost, fitness[1].Cost)));
        }

        for (var test = 0; test < tested.Count; test++)
        {
            var (stretch, effect) = (tested[^(test + 1)], Effect.Of(fitness[2 * test].Cost, fitness[(2 * test) + 1].Cost));
            Examine(stretch with { End = stretch.Middle, After = effect });
            Examine(stretch with { First = stretch.Middle, Before = effect });
        }

        return _suspects.Count == 0 || _group.Count + _partners.Count + _suspects.Count > Largest ? EndPass() : null;
    }

    public void Persist(Archive archive)
    {
        Array.ForEach([_pool, _group, _partners], archive.List);
        archive.List(_suspects);
        archive.Values<double>(_moved);
        archive.Value(ref _logClearances);
        archive.Value(ref _tangled);
        archive.Value(ref _isChain);
    }

    private void Move(Span<double> point, List<int> variables, int count)
    {
        for (var place = 0; place < count; place++)
        {
            point[variables[place]] = _moved[variables[place]];
        }
    }

    private void Examine(Stretch stretch)
    {
        // The bound on rounding of Sun, Omidvar, Kirley and Li (2018). A failed call gives NaN, and so no interaction.
        var rounding = (Math.Sqrt(box.Dimension) + 2) * 1.2e-16 * (stretch.Before.Size + stretch.After.Size);
        var clearance = Math.Abs(stretch.After.Change - stretch.Before.Change) / rounding;
        if (clearance > 1 && stretch.End - stretch.First > 1)
        {
            _suspects.Add(stretch);
        }
        else if (clearance > 1)
        {
            _partners.Add(stretch.First);
            _logClearances += Math.Log(clearance);
        }
    }

    private int[]? EndPass()
    {
        // A pass that was broken off has a partner in each of its suspects, and the rest of the pool may have more.
        var (found, isFirstPass, isBrokenOff) = (_partners.Count, _group.Count == 1, _suspects.Count > 0);
        foreach (var place in isBrokenOff ? Enumerable.Range(0, _pool.Count).Reverse() : _partners.OrderDescending())
        {
            _group.Add(_pool[place]);
            _pool.RemoveAt(place);
        }

        _partners.Clear();
        _suspects.Clear();
        _isChain = found > 0 && _pool.Count > 0 && (isFirstPass ? found < FewPartners : _isChain);
        if (_isChain && _group.Count < LongestChain && _group.Count <= Largest)
        {
            return null;
        }

        var isClear = _logClearances >= (_group.Count - 1) * Math.Log(LeastClearance);
        int[]? group = _group.Count > 1 && _group.Count <= Largest && isClear && !_isChain ? [.. _group.Order()] : null;
        _tangled += group is null && _group.Count > 1 ? _group.Count : 0;
        BeginGroup();
        return group;
    }

    private void BeginGroup()
    {
        _group.Clear();
        if (_pool.Count < 2)
        {
            _pool.Clear();
            return;
        }

        _group.Add(_pool[^1]);
        _pool.RemoveAt(_pool.Count - 1);
        _logClearances = 0;
    }

    // What moving the group does to the cost, and the size of the numbers that show it.
    private readonly record struct Effect(double Change, double Size)
    {
        public static Effect Of(double without, double with) => new(with - without, Math.Abs(with) + Math.Abs(without));
    }

    // Places of the pool, and the group's effect with all before them moved, and with these too.
    private readonly record struct Stretch(int First, int End, Effect Before, Effect After)
    {
        public int Middle => (First + End) / 2;
    }
}
