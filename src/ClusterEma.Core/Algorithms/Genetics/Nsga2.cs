using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Genetics;

/// <summary>
/// NSGA-II in its real-coded form (Deb, Pratap, Agarwal and Meyarivan 2002): binary tournaments by rank and crowding distance, simulated
/// binary crossover and polynomial mutation. Parents and offspring compete for the places, under constrained domination.
/// </summary>
internal sealed class Nsga2 : Algorithm
{
    private readonly AlgorithmSetup _setup;
    private readonly int _size;

    // The parents and room for as many others, in any order; and the offspring that wait for their values.
    private readonly Rows _pool;
    private readonly Rows _offspring;
    private readonly CrowdedRanking _ranking;
    private readonly (double Rate, double Index) _crossover;
    private readonly (double Rate, double Index) _mutation;
    private bool _isStarted;

    public Nsga2(AlgorithmSetup setup)
        : base(setup)
    {
        (_setup, _size) = (setup, setup.Settings.Population);
        (_pool, _offspring) = (new Rows(Box, 2 * _size), new Rows(Box, _size + 1));
        _ranking = new CrowdedRanking(_pool.Fitness, setup.Signs.Length);
        _crossover = (setup.Settings["crossover"], setup.Settings["crossover-index"]);
        _mutation = (setup.Settings["mutations"] / Box.Dimension, setup.Settings["mutation-index"]);
    }

    public static AlgorithmInfo Info { get; } = new(
        "nsga2",
        "The non-dominated sorting genetic algorithm, for several objectives.",
        "Deb, Pratap, Agarwal and Meyarivan 2002",
        [
            Parameter.Population(100) with { Max = 5000 },
            new("crossover", 0.9, 0, 1, "The chance that two parents are crossed."),
            new("crossover-index", 20, 0, 1000, "The distribution index of crossover; larger keeps offspring nearer to their parents."),
            new("mutations", 1, 0, 1e7, "How many variables of an offspring mutate on average."),
            new("mutation-index", 20, 0, 1000, "The distribution index of mutation."),
        ],
        setup => new Nsga2(setup))
    {
        FindsFronts = true,
        RowsPerMember = 3,
    };

    public override Points Asked => _offspring.First(_size);

    /// <summary>A migrant competes with the parents for their places.</summary>
    public override void Welcome(Evaluated migrant)
    {
        Enter(_size, migrant.Point, migrant.Fitness, migrant.Outputs);
        _ranking.Rank(_size + 1, keep: _size);
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _isStarted);
        _pool.Persist(archive);
        _offspring.Persist(archive);
        _ranking.Persist(archive);
    }

    protected override void Propose()
    {
        if (!_isStarted)
        {
            _offspring.Scatter(Random);
            return;
        }

        for (var child = 0; child < _size; child += 2)
        {
            _pool[Tournament()].CopyTo(_offspring[child]);
            _pool[Tournament()].CopyTo(_offspring[child + 1]);
            if (Random.Uniform() < _crossover.Rate)
            {
                Cross(_offspring[child], _offspring[child + 1]);
            }

            Mutate(_offspring[child]);
            Mutate(_offspring[child + 1]);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var first = _isStarted ? _size : 0;
        for (var child = 0; child < _size; child++)
        {
            Enter(first + child, _offspring[child], fitness[child], _setup.IsTradeOff ? Answers.Row(child) : []);
        }

        _ranking.Rank(first + _size, keep: _size);
        _isStarted = true;
    }

    private void Enter(int place, ReadOnlySpan<double> point, Fitness fitness, ReadOnlySpan<double> row)
    {
        var member = _ranking.Order[place];
        _pool.Set(member, point, fitness);
        for (var j = 0; j < _setup.Signs.Length; j++)
        {
            _ranking.Costs(member)[j] = !fitness.IsFeasible ? 0 : j == 0 ? fitness.Cost : _setup.Signs[j] * row[j];
        }
    }

    private int Tournament()
    {
        var first = Random.Below(_size);
        var (one, other) = (_ranking.Order[first], _ranking.Order[Random.BelowExcept(_size, first)]);
        return _ranking.Prefers(other, one) ? other : one;
    }

    // Deb and Agrawal 1995, in the form that stays within bounds. Each variable is crossed with a chance of one half.
    private void Cross(Span<double> one, Span<double> other)
    {
        for (var i = 0; i < Box.Dimension; i++)
        {
            var (low, high) = (Math.Min(one[i], other[i]), Math.Max(one[i], other[i]));
            if (Random.Below(2) == 0 && high - low > 1e-14 * Box.Width(i))
            {
                var (middle, half, draw) = ((low / 2) + (high / 2), (high - low) / 2, Random.Uniform());
                low = Box.Clamp(i, middle - (half * Spread((middle - Box.Lower[i]) / half, draw)));
                high = Box.Clamp(i, middle + (half * Spread((Box.Upper[i] - middle) / half, draw)));
                (one[i], other[i]) = Random.Below(2) == 0 ? (low, high) : (high, low);
            }
        }
    }

    // The distance of an offspring from the parents' middle, as a multiple of theirs, up to the most that the bound allows.
    private double Spread(double most, double draw)
    {
        var mass = draw * (2 - Math.Pow(most, -_crossover.Index - 1));
        return Math.Pow(mass <= 1 ? mass : 1 / (2 - mass), 1 / (_crossover.Index + 1));
    }

    // Deb and Goyal 1996, likewise within bounds.
    private void Mutate(Span<double> point)
    {
        for (var i = 0; i < Box.Dimension; i++)
        {
            if (Random.Uniform() < _mutation.Rate)
            {
                var (isDown, draw, power) = (Random.Below(2) == 0, Random.Uniform(), _mutation.Index + 1);
                var room = (isDown ? point[i] - Box.Lower[i] : Box.Upper[i] - point[i]) / Box.Width(i);
                var step = 1 - Math.Pow(draw + ((1 - draw) * Math.Pow(1 - room, power)), 1 / power);
                point[i] = Box.Clamp(i, point[i] + ((isDown ? -step : step) * Box.Width(i)));
            }
        }
    }
}
