using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

/// <summary>
/// The balanced state of the adaptive market. A shareholder moves towards one of the elite, as in EMA's Eq. 2, and by the spread between
/// two others, and the trade is kept only if it pays. How large trades are and how narrow the elite is follow the part of the last
/// round's trades that paid, and paying trades replace the shareholders in turn; both ideas are L-SRTDE's (Stanovov and Semenkin 2024). The
/// market loses its worst shareholders as the budget runs out.
/// </summary>
internal sealed class BalancedMarket : Algorithm
{
    private const int Slots = 5;
    private const double RankPressure = 3;

    // The standard deviations of a trade's size and of the part of the shares that it changes.
    private const double GainScatter = 0.02;
    private const double BreadthScatter = 0.05;

    private readonly Planes? _planes;
    private readonly int _opening;
    private readonly int _fewest;
    private readonly double _leastGain;

    // Those who trade now, and the best holdings that anyone has had, with room for one round's winners.
    private readonly Rows _traders;
    private readonly Rows _records;
    private readonly Rows _offers;
    private readonly int[] _traderRanks;
    private readonly int[] _recordRanks;
    private readonly int[] _slots;
    private readonly int[] _offeredBy;
    private readonly double[] _breadths;
    private readonly double[] _noise;
    private readonly SuccessMemory _breadth = new(Slots, 1);
    private readonly EpsilonLevel _epsilon = new();
    private int _size;
    private int _nextSlot;
    private int _offered;
    private double _paidShare = 0.5;
    private bool _isOpen;

    public BalancedMarket(AlgorithmSetup setup, int size)
        : base(setup)
    {
        (_planes, _opening, _size, _fewest) = (setup.Planes, size, size, Math.Min(size, Math.Max(4, setup.BatchWidth)));

        // Few variables and constraints both make a market collapse early, which larger trades prevent.
        _leastGain = setup.Limits.Count > 0 ? 0.55 : 0.4 + (1.0 / Math.Max(Box.Dimension, 10));
        (_traders, _records, _offers) = (new Rows(Box, size), new Rows(Box, 2 * size), new Rows(Box, size));
        (_traderRanks, _slots) = ([.. Enumerable.Range(0, size)], [.. Enumerable.Range(0, size)]);
        _recordRanks = [.. Enumerable.Range(0, 2 * size)];
        (_offeredBy, _breadths, _noise) = (new int[size], new double[size], new double[Lanes.Padded(2 * size)]);
    }

    public override Points Asked => _offers.First(_offered);

    public override bool IsFinished => _isOpen && _epsilon.At(Progress) == 0 && _records.HaveConverged(_recordRanks.AsSpan(0, _size));

    public ReadOnlySpan<double> Leader => _records[_recordRanks[0]];

    public Fitness LeaderFitness => _records.Fitness[_recordRanks[0]];

    /// <summary>Rounds and shareholders both grow with the square root of the budget.</summary>
    public static int SizeFor(AlgorithmSetup setup) => setup.Settings.PopulationOr(
        Rows.Affordable(setup.Box, 0.27 * Math.Sqrt((double)setup.Horizon.Evaluations * Math.Min(setup.Box.Dimension, 50))));

    /// <summary>The difference in one share between two random shareholders.</summary>
    public double Spread(int share, Generator random)
    {
        var first = random.Below(_size);
        return _traders[_slots[first]][share] - _traders[_slots[random.BelowExcept(_size, first)]][share];
    }

    public override void Welcome(Evaluated migrant) => Admit(migrant.Point, migrant.Fitness);

    /// <summary>Enters a holding from elsewhere in the records, where others can follow it.</summary>
    public void Admit(ReadOnlySpan<double> point, Fitness fitness)
    {
        if (_isOpen && !_records.Fitness.Contains(fitness))
        {
            _records.Set(_recordRanks[_size], point, fitness);
            _records.Sort(_recordRanks.AsSpan(0, _size + 1), _epsilon.At(Progress));
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _size);
        archive.Value(ref _nextSlot);
        archive.Value(ref _offered);
        archive.Value(ref _paidShare);
        archive.Value(ref _isOpen);
        _traders.Persist(archive, _opening);
        _records.Persist(archive, 2 * _opening);
        _offers.Persist(archive, _offered);
        archive.Values<int>(_traderRanks);
        archive.Values<int>(_recordRanks);
        archive.Values<int>(_slots);
        archive.Values(_offeredBy.AsSpan(0, _offered));
        archive.Values(_breadths.AsSpan(0, _offered));
        _breadth.Persist(archive);
        _epsilon.Persist(archive);
    }

    protected override void Propose()
    {
        // Whole multiples of eight keep every thread busy when a costly batch is spread.
        _offered = _isOpen && _size > Lanes.Width ? _size & -Lanes.Width : _size;
        var elite = Math.Max(2, (int)(_size * 0.7 * Math.Exp(-7 * _paidShare)));
        var gain = _leastGain + (0.25 * Math.Tanh(5 * _paidShare));
        Gaussians.Fill(_noise.AsSpan(0, Lanes.Padded(2 * _offered)), Random);
        for (var offer = 0; offer < _offered; offer++)
        {
            if (_isOpen)
            {
                var breadth = _breadth[Random.Below(Slots)] + (BreadthScatter * _noise[(2 * offer) + 1]);
                Trade(offer, elite, gain + (GainScatter * _noise[2 * offer]), breadth);
            }
            else
            {
                _offers.Scatter(offer, Random);
            }

            _planes?.Settle(_offers[offer], Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var paid = _isOpen ? KeepWhatPaid(fitness) : Open(fitness);
        var epsilon = _epsilon.At(Progress);
        _records.Sort(_recordRanks.AsSpan(0, _size + paid), epsilon);
        _traders.Sort(_traderRanks.AsSpan(0, _size), epsilon);
        _epsilon.Tighten(_traders, _traderRanks.AsSpan(0, _size), Progress);
        var wanted = Math.Max(_fewest, (int)(_opening + ((_fewest - _opening) * Progress)));
        for (; _size > wanted; _size--)
        {
            var slot = Array.IndexOf(_slots, _traderRanks[_size - 1], 0, _size);
            Array.Copy(_slots, slot + 1, _slots, slot, _size - slot - 1);
        }
    }

    private void Trade(int offer, int elite, double gain, double breadth)
    {
        var trader = _offeredBy[offer] = _slots[Random.Below(_size)];
        var leader = Random.Below(elite);

        // Ranks fall off exponentially, so the spread tends to point from a worse holding to a better one.
        var rank = (int)(-Math.Log(1 - (Random.Uniform() * (1 - Math.Exp(-RankPressure)))) / RankPressure * _size);
        new Differential
        {
            Parent = _traders[trader],
            Leader = _records[_recordRanks[leader]],
            Plus = _traders[_traderRanks[Math.Min(rank, _size - 1)]],
            Minus = _records[_recordRanks[Random.BelowExcept(_size, leader)]],
            Pull = gain,
            Spread = gain,
            Rate = breadth,
            Forced = Random.Below(Box.Dimension),
        }.WriteTo(_offers[offer], Box.Lower, Box.Upper, Random);
        _breadths[offer] = (double)Differential.Changed(_offers[offer], _traders[trader]) / Box.Dimension;
    }

    private int Open(ReadOnlySpan<Fitness> fitness)
    {
        for (var offer = 0; offer < _size; offer++)
        {
            _traders.Set(offer, _offers[offer], fitness[offer]);
            _records.Set(offer, _offers[offer], fitness[offer]);
        }

        _traders.Sort(_traderRanks);
        _epsilon.Open(_traders, _traderRanks);
        _isOpen = true;
        return 0;
    }

    private int KeepWhatPaid(ReadOnlySpan<Fitness> fitness)
    {
        var (paid, epsilon) = (0, _epsilon.At(Progress));
        for (var offer = 0; offer < fitness.Length; offer++)
        {
            var (before, after) = (_traders.Fitness[_offeredBy[offer]].Within(epsilon), fitness[offer].Within(epsilon));
            if (!before.Beats(after) && (!after.IsFailed || before.IsFailed))
            {
                _breadth.Add(_breadths[offer], after.GainOver(before));
                _records.Set(_recordRanks[_size + paid++], _offers[offer], fitness[offer]);
                _nextSlot = (_nextSlot + 1) % _size;
                _traders.Set(_slots[_nextSlot], _offers[offer], fitness[offer]);
            }
        }

        _breadth.CloseGeneration();
        _paidShare = (double)paid / fitness.Length;
        return paid;
    }
}
