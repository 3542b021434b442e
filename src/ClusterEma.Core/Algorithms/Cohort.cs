using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>Members that are known by their index, not by their rank as in a <see cref="Population"/>.</summary>
internal sealed class Cohort(Box box, int size)
{
    private readonly double[] _rows = new double[checked(size * box.Stride)];
    private readonly int[] _indices = [.. Enumerable.Range(0, size)];

    public int Size => size;

    /// <summary>A member that has not been evaluated counts as failed.</summary>
    public Fitness[] Fitness { get; } = [.. Enumerable.Repeat(Model.Fitness.Failed, size)];

    /// <summary>The member's padded row.</summary>
    public Span<double> this[int member] => _rows.AsSpan(member * box.Stride, box.Stride);

    public Points First(int count) => new(_rows, box.Stride, box.Dimension, new(_indices, 0, count));

    public int Best()
    {
        var best = 0;
        for (var member = 1; member < size; member++)
        {
            best = Fitness[member].Beats(Fitness[best]) ? member : best;
        }

        return best;
    }

    public int Worst()
    {
        var worst = 0;
        for (var member = 1; member < size; member++)
        {
            worst = Fitness[member].Beats(Fitness[worst]) ? worst : member;
        }

        return worst;
    }

    public void Scatter(Generator random)
    {
        for (var member = 0; member < size; member++)
        {
            Moves.Scatter(this[member], box.Lower, box.Upper, random);
        }
    }

    public void Put(int member, ReadOnlySpan<double> point, Fitness fitness)
    {
        point.CopyTo(this[member]);
        Fitness[member] = fitness;
    }

    /// <summary>Each member gives way to the candidate of its index unless it is better, so that a search can cross a plateau.</summary>
    public void KeepBetter(Cohort candidates, ReadOnlySpan<Fitness> fitness)
    {
        for (var member = 0; member < size; member++)
        {
            if (!Fitness[member].Beats(fitness[member]))
            {
                Put(member, candidates[member], fitness[member]);
            }
        }
    }

    /// <summary>The migrant takes the worst member's place if it is better, unless it is here already. Returns that place.</summary>
    public int? Welcome(Evaluated migrant)
    {
        for (var member = 0; member < size; member++)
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

        Put(worst, migrant.Point, migrant.Fitness);
        return worst;
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_rows);
        archive.Values<Fitness>(Fitness);
    }
}
