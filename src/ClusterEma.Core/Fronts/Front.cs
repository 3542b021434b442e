using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Model;
using ClusterEma.State;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Fronts;

/// <summary>
/// Feasible points of which none dominates another. When they reach twice <paramref name="size"/>, the most crowded are
/// dropped until that many are left. The best in each objective always stays.
/// </summary>
/// <param name="signs">For each objective, what turns its value into a cost.</param>
/// <param name="size">How many points it keeps at least.</param>
internal sealed class Front(double[] signs, int size)
{
    /// <summary>Of a program's outputs, a point keeps no more numbers than this.</summary>
    public const int MostNamed = 10_000;

    private readonly int _stride = Padded(RoomFor(signs, size));

    // A row for each objective, with NaN after the last point.
    private readonly double[] _costs = [.. Enumerable.Repeat(double.NaN, signs.Length * Padded(RoomFor(signs, size)))];
    private readonly double[] _own = new double[signs.Length];

    // The arrays of those that have left stay behind the others, to be used again.
    private readonly List<Member> _members = [];
    private Spacing? _spacing;

    public int Count { get; private set; }

    private int Room => RoomFor(signs, size);

    /// <summary>A copy of a point.</summary>
    public Evaluated this[int index] => new([.. _members[index].Point], [.. _members[index].Row], new(_costs[index], 0))
    {
        Named = _members[index].Named,
    };

    public Evaluated[] ToArray() => [.. Enumerable.Range(0, Count).Select(index => this[index])];

    /// <summary>So many of the points, taken evenly from the order in which they are held.</summary>
    public Evaluated[] Sample(int count) =>
        count >= Count ? ToArray() : [.. Enumerable.Range(0, count).Select(i => this[(int)((i + 0.5) * Count / count)])];

    public double[][] Costs()
    {
        var points = new double[Count][];
        for (var index = 0; index < Count; index++)
        {
            points[index] = new double[signs.Length];
            for (var j = 0; j < signs.Length; j++)
            {
                points[index][j] = _costs[(j * _stride) + index];
            }
        }

        return points;
    }

    public void Clear()
    {
        Array.Fill(_costs, double.NaN);
        Count = 0;
    }

    public Front Copy()
    {
        var copy = new Front(signs, size) { Count = Count };
        _costs.CopyTo(copy._costs, 0);
        copy._members.AddRange(
            _members.Take(Count).Select(member => new Member([.. member.Point], [.. member.Row]) { Named = member.Named }));
        return copy;
    }

    public void Offer(Evaluated point)
    {
        if (point.Fitness.IsFeasible)
        {
            Offer(point.Point, point.Outputs, point.Named);
        }
    }

    /// <summary>Takes a feasible point, unless one is as good in every objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(ReadOnlySpan<double> point, ReadOnlySpan<double> row, OutputValues? named)
    {
        var (own, costs, stride) = (_own, _costs, _stride);
        for (var j = 0; j < own.Length; j++)
        {
            own[j] = signs[j] * row[j];
        }

        // From the end, so that the point which fills a gap has been compared already.
        for (var i = (Count - 1) & -Width; i >= 0; i -= Width)
        {
            var (loses, wins) = (ulong.MaxValue, ulong.MaxValue);
            for (var j = 0; j < own.Length; j++)
            {
                var (theirs, mine) = (Load(costs, (j * stride) + i), Vector512.Create(own[j]));
                loses &= Vector512.LessThanOrEqual(theirs, mine).ExtractMostSignificantBits();
                wins &= Vector512.LessThanOrEqual(mine, theirs).ExtractMostSignificantBits();
            }

            if (loses != 0)
            {
                return;
            }

            for (var beaten = wins; beaten != 0; beaten ^= 1UL << (int)ulong.Log2(beaten))
            {
                RemoveAt(i + (int)ulong.Log2(beaten));
            }
        }

        Append(point, row, named?.Count <= MostNamed ? named : null);
    }

    public void Persist(Archive archive)
    {
        List<Evaluated> points = archive.IsRestoring ? [] : [.. ToArray()];
        archive.Items(points, Evaluated.Persist);
        if (archive.IsRestoring)
        {
            Clear();
            points.ForEach(Offer);
        }
    }

    private static int RoomFor(double[] signs, int size) => Math.Max(2 * size, size + signs.Length + 1);

    private void Append(ReadOnlySpan<double> point, ReadOnlySpan<double> row, OutputValues? named)
    {
        if (Count == _members.Count)
        {
            _members.Add(new Member(new double[point.Length], new double[row.Length]));
        }

        var member = _members[Count];
        point.CopyTo(member.Point);
        row.CopyTo(member.Row);
        member.Named = named;
        for (var j = 0; j < _own.Length; j++)
        {
            _costs[(j * _stride) + Count] = _own[j];
        }

        if (++Count == Room)
        {
            Thin();
        }
    }

    private void RemoveAt(int index)
    {
        var last = --Count;
        (_members[index], _members[last]) = (_members[last], _members[index]);
        for (var j = 0; j < signs.Length; j++)
        {
            (_costs[(j * _stride) + index], _costs[(j * _stride) + last]) = (_costs[(j * _stride) + last], double.NaN);
        }
    }

    private void Thin()
    {
        var kept = new bool[Count];
        foreach (var index in signs.Length == 2 ? Selection.Thinned(ByFirstCost(), (i, j) => _costs[(j * _stride) + i], size) : Spread())
        {
            kept[index] = true;
        }

        for (var index = Count - 1; index >= 0; index--)
        {
            if (!kept[index])
            {
                RemoveAt(index);
            }
        }
    }

    private int[] ByFirstCost()
    {
        int[] order = [.. Enumerable.Range(0, Count)];
        Array.Sort(_costs[..Count], order);
        return order;
    }

    private int[] Spread()
    {
        var (spacing, all) = (_spacing ??= new(Room, signs.Length), Enumerable.Range(0, Count));
        double[] weights = [.. Enumerable.Repeat(1.0, _stride)];
        spacing.Clear();
        foreach (var (index, costs) in Costs().Index())
        {
            spacing.Put(index, costs);
        }

        spacing.Settle();
        for (var left = Count; left > size; left--)
        {
            spacing.Remove(spacing.Worst(weights));
        }

        return [.. all.Where(spacing.IsTaken), .. signs.Select((_, j) => all.MinBy(index => _costs[(j * _stride) + index]))];
    }

    private sealed class Member(double[] point, double[] row)
    {
        public double[] Point => point;

        public double[] Row => row;

        public OutputValues? Named { get; set; }
    }
}
