using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>Points and their evaluations in one flat buffer, by row number, for algorithms whose numbers change as they go.</summary>
internal sealed class Rows(Box box, int capacity)
{
    private readonly double[] _rows = new double[checked(capacity * box.Stride)];
    private readonly int[] _inOrder = [.. Enumerable.Range(0, capacity)];
    private readonly Key[] _keys = new Key[capacity];
    private readonly double[] _costs = new double[capacity];

    public Fitness[] Fitness { get; } = [.. Enumerable.Repeat(Model.Fitness.Failed, capacity)];

    public Span<double> this[int row] => _rows.AsSpan(row * box.Stride, box.Stride);

    /// <summary>As many rows as wanted, within 4000 and about 16 MB.</summary>
    public static int Affordable(Box box, double wanted, int least = 8) => (int)Math.Clamp(Math.Min(wanted, 2e6 / box.Stride), least, 4000);

    public Points First(int count) => new(_rows, box.Stride, box.Dimension, new(_inOrder, 0, count));

    public void Set(int row, ReadOnlySpan<double> point, Fitness fitness)
    {
        point.CopyTo(this[row]);
        Fitness[row] = fitness;
    }

    public void Scatter(int row, Generator random) => Moves.Scatter(this[row], box.Lower, box.Upper, random);

    /// <summary>Puts row numbers in the order of their evaluations, forgiving violations up to <paramref name="leeway"/>.</summary>
    public void Sort(Span<int> rows, double leeway = 0)
    {
        var allFeasible = true;
        for (var i = 0; i < rows.Length; i++)
        {
            _costs[i] = Fitness[rows[i]].Cost;
            allFeasible &= Fitness[rows[i]].Violation <= leeway;
        }

        if (allFeasible)
        {
            _costs.AsSpan(0, rows.Length).Sort(rows);
            return;
        }

        for (var i = 0; i < rows.Length; i++)
        {
            _keys[i] = new Key(Fitness[rows[i]].Within(leeway));
        }

        _keys.AsSpan(0, rows.Length).Sort(rows);
    }

    /// <summary>Whether these rows, best first, are so alike that trading between them finds nothing new.</summary>
    public bool HaveConverged(ReadOnlySpan<int> ranked)
    {
        var (best, middle) = (Fitness[ranked[0]], Fitness[ranked[ranked.Length * 3 / 4]]);
        return !best.IsFailed && best.IsCloseTo(middle);
    }

    public void Persist(Archive archive, int count)
    {
        archive.Values(_rows.AsSpan(0, count * box.Stride));
        archive.Values(Fitness.AsSpan(0, count));
    }

    private readonly record struct Key(Fitness Fitness) : IComparable<Key>
    {
        public int CompareTo(Key other) => Fitness.Beats(other.Fitness) ? -1 : other.Fitness.Beats(Fitness) ? 1 : 0;
    }
}
