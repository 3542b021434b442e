using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

/// <summary>
/// The balanced state of the adaptive market. A shareholder moves towards one of the elite, as in EMA's Eq. 2, and by the difference
/// between two others. The trade succeeds, and is kept, if the result is no worse. The sizes of the trades and of the elite depend on the
/// last round's success rate, and successful trades replace the shareholders in turn; both ideas are L-SRTDE's (Stanovov and Semenkin
/// 2024). The worst shareholders are dropped as the budget runs out.
/// </summary>
internal sealed class BalancedMarket : Algorithm
{
    private const int Slots = 5;
    private const double RankPressure = 3;

    // The standard deviations of a trade's size and of the part of the shares that it changes.
    private const double ScaleDeviation = 0.02;
    private const double RateDeviation = 0.05;

    private readonly Planes? _planes;
    private readonly int _initialSize;
    private readonly int _fewest;
    private readonly double _leastScale;

    // The current population, and the best points so far, with room for one round's successful trials.
    private readonly Rows _traders;
    private readonly Rows _bests;
    private readonly Rows _trials;
    private readonly int[] _traderRanks;
    private readonly int[] _bestRanks;
    private readonly int[] _slots;
    private readonly int[] _parents;
    private readonly double[] _crossoverRates;
    private readonly double[] _noise;
    private readonly SuccessMemory _rateMemory = new(Slots, 1);
    private readonly EpsilonLevel _epsilon = new();
    private int _size;
    private int _nextSlot;
    private int _trialCount;
    private double _successRate = 0.5;
    private bool _isInitialized;

    public BalancedMarket(AlgorithmSetup setup, int size)
        : base(setup)
    {
        (_planes, _initialSize, _size, _fewest) = (setup.Planes, size, size, Math.Min(size, Math.Max(4, setup.BatchWidth)));

        // With few variables, or with constraints, the population tends to converge too early. Larger trades prevent that.
        _leastScale = setup.Limits.Count > 0 ? 0.55 : 0.4 + (1.0 / Math.Max(Box.Dimension, 10));
        (_traders, _bests, _trials) = (new Rows(Box, size), new Rows(Box, 2 * size), new Rows(Box, size));
        (_traderRanks, _slots) = ([.. Enumerable.Range(0, size)], [.. Enumerable.Range(0, size)]);
        _bestRanks = [.. Enumerable.Range(0, 2 * size)];
        (_parents, _crossoverRates, _noise) = (new int[size], new double[size], new double[Lanes.Padded(2 * size)]);
    }

    public override Points Asked => _trials.First(_trialCount);

    public override bool IsFinished => _isInitialized && _epsilon.At(Progress) == 0 && _bests.HaveConverged(_bestRanks.AsSpan(0, _size));

    public ReadOnlySpan<double> Leader => _bests[_bestRanks[0]];

    public Fitness LeaderFitness => _bests.Fitness[_bestRanks[0]];

    /// <summary>The number of rounds and the population both grow with the square root of the budget.</summary>
    public static int SizeFor(AlgorithmSetup setup) => setup.Settings.PopulationOr(
        Rows.Affordable(setup.Box, 0.27 * Math.Sqrt((double)setup.Horizon.Evaluations * Math.Min(setup.Box.Dimension, 50))));

    /// <summary>The difference in one share between two random shareholders.</summary>
    public double Spread(int share, Generator random)
    {
        var first = random.Below(_size);
        return _traders[_slots[first]][share] - _traders[_slots[random.BelowExcept(_size, first)]][share];
    }

    public override void Welcome(Evaluated migrant) => Admit(migrant.Point, migrant.Fitness);

    /// <summary>Adds a point from another search to the best points, so that shareholders can move towards it.</summary>
    public void Admit(ReadOnlySpan<double> point, Fitness fitness)
    {
        if (_isInitialized && !_bests.Fitness.Contains(fitness))
        {
            _bests.Set(_bestRanks[_size], point, fitness);
            _bests.Sort(_bestRanks.AsSpan(0, _size + 1), _epsilon.At(Progress));
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _size);
        archive.Value(ref _nextSlot);
        archive.Value(ref _trialCount);
        archive.Value(ref _successRate);
        archive.Value(ref _isInitialized);
        _traders.Persist(archive, _initialSize);
        _bests.Persist(archive, 2 * _initialSize);
        _trials.Persist(archive, _trialCount);
        archive.Values<int>(_traderRanks);
        archive.Values<int>(_bestRanks);
        archive.Values<int>(_slots);
        archive.Values(_parents.AsSpan(0, _trialCount));
        archive.Values(_crossoverRates.AsSpan(0, _trialCount));
        _rateMemory.Persist(archive);
        _epsilon.Persist(archive);
    }

    protected override void Propose()
    {
        // A multiple of eight keeps every thread busy when a slow objective's batch is spread over threads.
        _trialCount = _isInitialized && _size > Lanes.Width ? _size & -Lanes.Width : _size;
        var elite = Math.Max(2, (int)(_size * 0.7 * Math.Exp(-7 * _successRate)));
        var scale = _leastScale + (0.25 * Math.Tanh(5 * _successRate));
        Gaussians.Fill(_noise.AsSpan(0, Lanes.Padded(2 * _trialCount)), Random);
        for (var trial = 0; trial < _trialCount; trial++)
        {
            if (_isInitialized)
            {
                var rate = _rateMemory[Random.Below(Slots)] + (RateDeviation * _noise[(2 * trial) + 1]);
                Trade(trial, elite, scale + (ScaleDeviation * _noise[2 * trial]), rate);
            }
            else
            {
                _trials.Scatter(trial, Random);
            }

            _planes?.Settle(_trials[trial], Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var successes = _isInitialized ? KeepSuccesses(fitness) : Initialize(fitness);
        var epsilon = _epsilon.At(Progress);
        _bests.Sort(_bestRanks.AsSpan(0, _size + successes), epsilon);
        _traders.Sort(_traderRanks.AsSpan(0, _size), epsilon);
        _epsilon.Tighten(_traders, _traderRanks.AsSpan(0, _size), Progress);
        var wanted = Math.Max(_fewest, (int)(_initialSize + ((_fewest - _initialSize) * Progress)));
        for (; _size > wanted; _size--)
        {
            var slot = Array.IndexOf(_slots, _traderRanks[_size - 1], 0, _size);
            Array.Copy(_slots, slot + 1, _slots, slot, _size - slot - 1);
        }
    }

    private void Trade(int trial, int elite, double scale, double rate)
    {
        var trader = _parents[trial] = _slots[Random.Below(_size)];
        var leader = Random.Below(elite);

        // Better ranks are exponentially more likely, so the difference tends to point from a worse point to a better one.
        var rank = (int)(-Math.Log(1 - (Random.Uniform() * (1 - Math.Exp(-RankPressure)))) / RankPressure * _size);
        new Differential
        {
            Parent = _traders[trader],
            Leader = _bests[_bestRanks[leader]],
            Plus = _traders[_traderRanks[Math.Min(rank, _size - 1)]],
            Minus = _bests[_bestRanks[Random.BelowExcept(_size, leader)]],
            Pull = scale,
            Spread = scale,
            Rate = rate,
            Forced = Random.Below(Box.Dimension),
        }.WriteTo(_trials[trial], Box.Lower, Box.Upper, Random);
        _crossoverRates[trial] = (double)Differential.Changed(_trials[trial], _traders[trader]) / Box.Dimension;
    }

    private int Initialize(ReadOnlySpan<Fitness> fitness)
    {
        for (var trial = 0; trial < _size; trial++)
        {
            _traders.Set(trial, _trials[trial], fitness[trial]);
            _bests.Set(trial, _trials[trial], fitness[trial]);
        }

        _traders.Sort(_traderRanks);
        _epsilon.Initialize(_traders, _traderRanks);
        _isInitialized = true;
        return 0;
    }

    private int KeepSuccesses(ReadOnlySpan<Fitness> fitness)
    {
        var (successes, epsilon) = (0, _epsilon.At(Progress));
        for (var trial = 0; trial < fitness.Length; trial++)
        {
            var (before, after) = (_traders.Fitness[_parents[trial]].Within(epsilon), fitness[trial].Within(epsilon));
            if (!before.Beats(after) && (!after.IsFailed || before.IsFailed))
            {
                _rateMemory.Add(_crossoverRates[trial], after.GainOver(before));
                _bests.Set(_bestRanks[_size + successes++], _trials[trial], fitness[trial]);
                _nextSlot = (_nextSlot + 1) % _size;
                _traders.Set(_slots[_nextSlot], _trials[trial], fitness[trial]);
            }
        }

        _rateMemory.CloseGeneration();
        _successRate = (double)successes / fitness.Length;
        return successes;
    }
}
