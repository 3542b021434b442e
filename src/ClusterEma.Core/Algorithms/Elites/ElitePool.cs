using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Elites;

/// <summary>Good points that lie apart, best first. Of two that are alike it keeps the better.</summary>
internal sealed class ElitePool(Box box, int capacity)
{
    /// <summary>With more variables no search recombines elites, so none are kept.</summary>
    public const int MostVariables = 2000;
    public const int UsualSize = 8;

    // Points are alike if no variable differs by this part of its range, or if their costs agree this closely.
    private const double Near = 0.1;
    private const double Level = 1e-9;

    private readonly Rows _rows = new(box, capacity);
    private readonly int[] _ranks = [.. Enumerable.Range(0, capacity)];
    private int _count;

    public int Capacity => capacity;

    public int Count => _count;

    /// <summary>The padded row at this rank.</summary>
    public ReadOnlySpan<double> this[int rank] => _rows[_ranks[rank]];

    public Fitness FitnessAt(int rank) => _rows.Fitness[_ranks[rank]];

    /// <summary>A rank. The best gets about two draws in three, and each other fewer than the one before it.</summary>
    public int Draw(Generator random) => (int)(_count * Math.Pow(random.Uniform(), 5));

    public void Offer(ReadOnlySpan<double> point, Fitness fitness)
    {
        if (capacity == 0 || fitness.IsRejected || !fitness.Beats(_count < capacity ? Fitness.Failed : FitnessAt(_count - 1)))
        {
            return;
        }

        var place = 0;
        while (place < _count && !fitness.IsCloseTo(FitnessAt(place), Level) && !IsNear(point, this[place]))
        {
            place++;
        }

        if (place < _count && !fitness.Beats(FitnessAt(place)))
        {
            return;
        }

        _count += place == _count && _count < capacity ? 1 : 0;
        place = Math.Min(place, _count - 1);
        _rows.Set(_ranks[place], point, fitness);
        for (; place > 0 && fitness.Beats(FitnessAt(place - 1)); place--)
        {
            (_ranks[place], _ranks[place - 1]) = (_ranks[place - 1], _ranks[place]);
        }
    }

    /// <summary>Whether a descent from this point would most likely end at an elite again.</summary>
    public bool HasNear(ReadOnlySpan<double> point)
    {
        var rank = 0;
        while (rank < _count && !IsNear(point, this[rank]))
        {
            rank++;
        }

        return rank < _count;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _count);
        archive.Values<int>(_ranks);
        _rows.Persist(archive, _count);
    }

    private bool IsNear(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        var i = 0;
        while (i < box.Dimension && Math.Abs(box.Snap(i, one[i]) - box.Snap(i, other[i])) <= (box.Step(i) > 0 ? 0 : Near * box.Width(i)))
        {
            i++;
        }

        return i == box.Dimension;
    }
}
