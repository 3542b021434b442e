using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms;

/// <summary>Members in one flat buffer, ranked through an index. A member never changes its row.</summary>
internal sealed class Population
{
    private readonly Box _box;
    private readonly double[] _rows;
    private readonly double[] _costs;
    private readonly double[] _violations;
    private readonly int[] _ranking;
    private readonly Ranker _ranker;

    public Population(Box box, int size)
    {
        (_box, Size) = (box, size);
        _rows = new double[checked(size * box.Stride)];
        (_costs, _violations) = (new double[Lanes.Padded(size)], new double[Lanes.Padded(size)]);
        Array.Fill(_costs, double.PositiveInfinity);
        Array.Fill(_violations, double.PositiveInfinity);
        _ranking = [.. Enumerable.Range(0, size)];
        _ranker = new Ranker(_costs, _violations, size);
    }

    public int Size { get; }

    /// <summary>The padded row of the member at this place in the ranking; 0 is the best.</summary>
    public Span<double> this[int rank] => _rows.AsSpan(_ranking[rank] * _box.Stride, _box.Stride);

    public Fitness FitnessAt(int rank) => new(_costs[_ranking[rank]], _violations[_ranking[rank]]);

    public void SetFitness(int rank, Fitness fitness) => (_costs[_ranking[rank]], _violations[_ranking[rank]]) = fitness;

    /// <summary>Consecutive members of the ranking, valid until it changes.</summary>
    public Points Ranks(int first, int count) => new(_rows, _box.Stride, _box.Dimension, new(_ranking, first, count));

    public void Scatter(Generator random)
    {
        for (var rank = 0; rank < Size; rank++)
        {
            Moves.Scatter(this[rank], _box.Lower, _box.Upper, random);
        }
    }

    /// <summary>Records the evaluations of the members from <paramref name="firstRank"/> on, and ranks everyone.</summary>
    public void Rank(int firstRank, ReadOnlySpan<Fitness> fitness)
    {
        for (var i = 0; i < fitness.Length; i++)
        {
            SetFitness(firstRank + i, fitness[i]);
        }

        _ranker.Rank(_ranking);
    }

    /// <summary>The migrant takes the worst member's place if it is better, unless it is here already.</summary>
    public void Welcome(Evaluated migrant)
    {
        for (var rank = 0; rank < Size; rank++)
        {
            if (FitnessAt(rank) == migrant.Fitness && this[rank].StartsWith(migrant.Point))
            {
                return;
            }
        }

        if (migrant.Fitness.Beats(FitnessAt(Size - 1)))
        {
            migrant.Point.CopyTo(this[Size - 1]);
            Rank(Size - 1, [migrant.Fitness]);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_rows);
        archive.Values<double>(_costs);
        archive.Values<double>(_violations);
        archive.Values<int>(_ranking);
    }
}
