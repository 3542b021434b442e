using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>Points and their evaluations in one flat buffer, indexed by row. A <see cref="Population"/> is indexed by rank.</summary>
internal sealed class Rows(Box box, int capacity)
{
    private readonly double[] _rows = new double[checked(capacity * box.Stride)];
    private readonly int[] _inOrder = [.. Enumerable.Range(0, capacity)];
    private readonly Fitness[] _keys = new Fitness[capacity];
    private readonly double[] _costs = new double[capacity];

    public int Size => capacity;

    /// <summary>A row that has not been evaluated counts as failed.</summary>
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

    public int Best()
    {
        var best = 0;
        for (var member = 1; member < capacity; member++)
        {
            best = Fitness[member].Beats(Fitness[best]) ? member : best;
        }

        return best;
    }

    public int Worst() => Worst(capacity);

    /// <summary>The worst of the first so many.</summary>
    public int Worst(int count)
    {
        var worst = 0;
        for (var member = 1; member < count; member++)
        {
            worst = Fitness[member].Beats(Fitness[worst]) ? worst : member;
        }

        return worst;
    }

    public void Scatter(Generator random)
    {
        for (var member = 0; member < capacity; member++)
        {
            Scatter(member, random);
        }
    }

    /// <summary>Each candidate replaces the member of its index unless it is worse. Ties let a search cross a plateau.</summary>
    public void KeepBetter(Rows candidates, ReadOnlySpan<Fitness> fitness)
    {
        for (var member = 0; member < capacity; member++)
        {
            if (!Fitness[member].Beats(fitness[member]))
            {
                Set(member, candidates[member], fitness[member]);
            }
        }
    }

    /// <summary>Puts the best of some points in a row, if it beats the one that is there.</summary>
    public void KeepBest(in Points points, ReadOnlySpan<Fitness> fitness, int row = 0)
    {
        for (var i = 0; i < fitness.Length; i++)
        {
            if (fitness[i].Beats(Fitness[row]))
            {
                Set(row, points[i], fitness[i]);
            }
        }
    }

    /// <summary>The migrant takes the worst member's place if it is better, unless it is here already. Returns that place.</summary>
    public int? Welcome(Evaluated migrant)
    {
        for (var member = 0; member < capacity; member++)
        {
            if (Fitness[member] == migrant.Fitness && this[member].StartsWith(migrant.Point))
            {
                return null;
            }
        }

        var worst = Worst();
        if (!migrant.Fitness.Beats(Fitness[worst]))
        {
            return null;
        }

        Set(worst, migrant.Point, migrant.Fitness);
        return worst;
    }

    /// <summary>Puts row numbers in the order of their evaluations, ignoring violations up to <paramref name="epsilon"/>.</summary>
    public void Sort(Span<int> rows, double epsilon = 0)
    {
        var allFeasible = true;
        for (var i = 0; i < rows.Length; i++)
        {
            _costs[i] = Fitness[rows[i]].Cost;
            allFeasible &= Fitness[rows[i]].Violation <= epsilon;
        }

        if (allFeasible)
        {
            _costs.AsSpan(0, rows.Length).Sort(rows);
            return;
        }

        for (var i = 0; i < rows.Length; i++)
        {
            _keys[i] = Fitness[rows[i]].Within(epsilon);
        }

        _keys.AsSpan(0, rows.Length).Sort(rows);
    }

    /// <summary>Whether these rows, best first, are so alike that combining them finds nothing new.</summary>
    public bool HaveConverged(ReadOnlySpan<int> ranked)
    {
        var (best, middle) = (Fitness[ranked[0]], Fitness[ranked[ranked.Length * 3 / 4]]);
        return !best.IsFailed && best.IsCloseTo(middle);
    }

    public void Persist(Archive archive) => Persist(archive, capacity);

    public void Persist(Archive archive, int count)
    {
        archive.Values(_rows.AsSpan(0, count * box.Stride));
        archive.Values(Fitness.AsSpan(0, count));
    }
}
