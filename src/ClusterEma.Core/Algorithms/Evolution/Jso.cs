using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Evolution;

/// <summary>L-SHADE (Tanabe and Fukunaga 2014) in the form of jSO (Brest, Maučec and Bošković 2017).</summary>
internal sealed class Jso : Algorithm
{
    private const int Fewest = 4;

    // The fifth slot of each memory always holds 0.9.
    private const int AdaptiveSlots = 4;
    private const double FixedSlot = 0.9;

    // The scale of the normal and Cauchy draws around a slot, and the part of the members from which pBest is first drawn.
    private const double Scatter = 0.1;
    private const double FirstLeaders = 0.25;

    private readonly Planes? _planes;
    private readonly int _initial;
    private readonly int _batchWidth;
    private readonly Rows _members;
    private readonly Rows _trials;
    private readonly Rows _archive;
    private readonly int[] _ranks;
    private readonly double[] _factors;
    private readonly double[] _rates;
    private readonly double[] _noise;
    private readonly SuccessMemory _factor = new(AdaptiveSlots, 0.3);
    private readonly SuccessMemory _rate = new(AdaptiveSlots, 0.8);
    private readonly EpsilonLevel _epsilon = new();
    private int _size;
    private int _archived;
    private bool _isStarted;

    public Jso(AlgorithmSetup setup, int size)
        : base(setup)
    {
        _batchWidth = setup.BatchWidth;
        size = WholeBatches(size);
        (_planes, _initial, _size, _ranks) = (setup.Planes, size, size, [.. Enumerable.Range(0, size)]);
        (_members, _trials, _archive) = (new Rows(Box, size), new Rows(Box, size), new Rows(Box, size));
        (_factors, _rates, _noise) = (new double[size], new double[size], new double[Lanes.Padded(size)]);
    }

    public override Points Asked => _trials.First(_size);

    public override bool IsFinished => _isStarted && _epsilon.At(Progress) == 0 && _members.HaveConverged(_ranks.AsSpan(0, _size));

    /// <summary>The paper's 25·ln(n)·√n at its budget of 10,000·n evaluations, and by the square root of the budget at any other.</summary>
    public static int SizeFor(AlgorithmSetup setup)
    {
        var n = Math.Max(3, setup.Box.Dimension);
        var size = 25 * Math.Log(n) * Math.Sqrt(setup.Horizon.Evaluations / 10_000.0);
        return setup.Settings.PopulationOr(Rows.Affordable(setup.Box, size));
    }

    public override void Welcome(Evaluated migrant)
    {
        var worst = _ranks[_size - 1];
        if (_isStarted && migrant.Fitness.Beats(_members.Fitness[worst]) && !_members.Fitness.Contains(migrant.Fitness))
        {
            _members.Set(worst, migrant.Point, migrant.Fitness);
            _members.Sort(_ranks.AsSpan(0, _size), _epsilon.At(Progress));
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _size);
        archive.Value(ref _archived);
        archive.Value(ref _isStarted);
        _members.Persist(archive, _initial);
        _trials.Persist(archive, _size);
        _archive.Persist(archive, _archived);
        archive.Values<int>(_ranks);
        archive.Values<double>(_factors);
        archive.Values<double>(_rates);
        _factor.Persist(archive);
        _rate.Persist(archive);
        _epsilon.Persist(archive);
    }

    protected override void Propose()
    {
        var progress = Progress;
        Gaussians.Fill(_noise.AsSpan(0, Lanes.Padded(_size)), Random);
        for (var rank = 0; rank < _size; rank++)
        {
            if (_isStarted)
            {
                Mutate(rank, progress);
            }
            else
            {
                _trials.Scatter(rank, Random);
            }

            _planes?.Settle(_trials[rank], Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var epsilon = _epsilon.At(Progress);
        for (var rank = 0; rank < _size; rank++)
        {
            var member = _ranks[rank];
            var (before, after) = (_members.Fitness[member].Within(epsilon), fitness[rank].Within(epsilon));
            if (_isStarted && after.Beats(before))
            {
                _members[member].CopyTo(_archive[_archived < _size ? _archived++ : Random.Below(_archived)]);
                _factor.Add(_factors[rank], after.GainOver(before));
                _rate.Add(_rates[rank], after.GainOver(before));
            }

            if (!before.Beats(after))
            {
                _members.Set(member, _trials[rank], fitness[rank]);
            }
        }

        _factor.CloseGeneration();
        _rate.CloseGeneration();
        _members.Sort(_ranks.AsSpan(0, _size), epsilon);
        if (!_isStarted)
        {
            _epsilon.Initialize(_members, _ranks);
            _isStarted = true;
        }

        _epsilon.Tighten(_members, _ranks.AsSpan(0, _size), Progress);

        // Linear reduction of the population size.
        _size = Math.Min(_size, WholeBatches((int)Math.Round(_initial + ((Fewest - _initial) * Progress))));
        _archived = Math.Min(_archived, _size);
    }

    private int WholeBatches(int size) => Math.Max(1, (size + (_batchWidth / 2)) / _batchWidth) * _batchWidth;

    // current-to-pBest-w/1 with binomial crossover (Eqs. 3 and 4).
    private void Mutate(int rank, double progress)
    {
        var slot = Random.Below(AdaptiveSlots + 1);
        var leastRate = progress < 0.25 ? 0.7 : progress < 0.5 ? 0.6 : 0;
        var rate = Math.Clamp((slot < AdaptiveSlots ? _rate[slot] : FixedSlot) + (Scatter * _noise[rank]), leastRate, 1);
        double factor;
        do
        {
            factor = (slot < AdaptiveSlots ? _factor[slot] : FixedSlot) + (Scatter * Math.Tan(Math.PI * (Random.Uniform() - 0.5)));
        }
        while (factor <= 0);
        factor = Math.Min(factor, progress < 0.6 ? 0.7 : 1);

        var plus = Random.BelowExcept(_size, rank);
        int minus;
        do
        {
            minus = Random.Below(_size + _archived);
        }
        while (minus == rank || minus == plus);

        (_factors[rank], _rates[rank]) = (factor, rate);
        new Differential
        {
            Parent = _members[_ranks[rank]],
            Leader = _members[_ranks[Random.Below(Math.Max(2, (int)Math.Round(_size * FirstLeaders * (1 - (progress / 2)))))]],
            Plus = _members[_ranks[plus]],
            Minus = minus < _size ? _members[_ranks[minus]] : _archive[minus - _size],
            Pull = factor * (progress < 0.2 ? 0.7 : progress < 0.4 ? 0.8 : 1.2),
            Spread = factor,
            Rate = rate,
            Forced = Random.Below(Box.Dimension),
        }.WriteTo(_trials[rank], Box.Lower, Box.Upper, Random);
    }
}
