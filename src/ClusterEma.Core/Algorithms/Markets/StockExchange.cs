using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Markets;

/// <summary>Stock exchange trading optimization (Emami 2021), whose equation numbers these are. An iteration is one batch.</summary>
internal sealed class StockExchange(AlgorithmSetup setup) : Algorithm(setup)
{
    private readonly Rows _shares = new(setup.Box, setup.Settings.Population);
    private readonly Rows _peaks = new(setup.Box, setup.Settings.Population);
    private readonly OrderBook[] _books = new OrderBook[setup.Settings.Population];
    private readonly double _traders = setup.Settings["traders"];
    private readonly int _period = (int)setup.Settings["rsi-period"];
    private readonly double _oversold = setup.Settings["oversold"];
    private readonly double _overbought = setup.Settings["overbought"];
    private readonly double _limit = setup.Settings["ratio-limit"];
    private readonly bool _byDistance = setup.Settings["by-distance"] == 1;
    private readonly bool _fallsAway = setup.Settings["fall-away"] == 1;
    private readonly bool _greedy = setup.Settings["greedy"] == 1;
    private long _batches;

    public static AlgorithmInfo Info { get; } = new(
        "seto",
        "Stock exchange trading optimization.",
        "Emami 2021",
        [
            Parameter.Population(25),
            new("traders", 100, 1, 1e9, "The traders who are dealt to the shares at the start (T).", IsWhole: true),
            new("rsi-period", 14, 1, 64, "The iterations that the relative strength index looks back (K).", IsWhole: true),
            new("oversold", 30, 0, 100, "The RSI up to which a share rises."),
            new("overbought", 70, 0, 100, "The RSI from which a share falls, unless it is oversold."),
            new("ratio-limit", 2, 0, 100, "The limit on the ratios of buyers and sellers."),
            new("by-distance", 1, 0, 1, "1 scales a step by the distance to its target, as printed; 0 does not.", IsWhole: true),
            new("fall-away", 1, 0, 1, "1 moves a falling share away from its own best, as printed; 0 towards it.", IsWhole: true),
            new("greedy", 0, 0, 1, "1 takes back a move that made a share worse.", IsWhole: true),
        ],
        setup => new StockExchange(setup))
    {
        RowsPerMember = 2,
    };

    public override Points Asked => _shares.First(_shares.Size);

    /// <summary>The migrant replaces the share whose own best is the worst, and keeps its traders.</summary>
    public override void Welcome(Evaluated migrant)
    {
        if (_peaks.Welcome(migrant) is { } share)
        {
            _shares.Set(share, migrant.Point, migrant.Fitness);
            _books[share] = _books[share] with { Rises = 0, Falls = 0 };
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _batches);
        archive.Values<OrderBook>(_books);
        _shares.Persist(archive);
        _peaks.Persist(archive);
    }

    protected override void Propose()
    {
        if (_batches == 0)
        {
            // Eq. 4.
            _shares.Scatter(Random);
            return;
        }

        var (leader, best, worst) = (_peaks.Best(), _shares.Best(), _shares.Worst());
        for (var share = 0; share < _shares.Size; share++)
        {
            ref var book = ref _books[share];
            if (IsRising(book))
            {
                // Eqs. 9 to 14.
                Move(_shares[share], _peaks[leader], Math.Min(book.Demand, _limit));
                book.Rise();
            }
            else
            {
                // Eqs. 15 to 19.
                Move(_shares[share], _peaks[share], (_fallsAway ? -1 : 1) * Math.Min(book.Supply, _limit));
                book.Fall();
            }

            // Eqs. 20 and 21. Algorithm 1 has an exchange after every share.
            OrderBook.Exchange(ref _books[worst], ref _books[best]);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _peaks.KeepBetter(_shares, fitness);
        for (var share = 0; share < _shares.Size; share++)
        {
            _books[share].Close(_shares.Fitness[share], fitness[share]);
            _shares.Fitness[share] = fitness[share];
            if (_greedy)
            {
                _shares.Set(share, _peaks[share], _peaks.Fitness[share]);
            }
        }

        if (_batches++ == 0)
        {
            foreach (var (share, part) in OrderBook.Parts(_shares.Fitness).Index())
            {
                _books[share] = OrderBook.Open(part, _traders, Random.Uniform());
            }
        }
    }

    // Eqs. 22 and 23. The RSI counts once it has a whole period behind it.
    private bool IsRising(in OrderBook book)
    {
        var rsi = book.Rsi(_period);
        return _batches > _period && (rsi <= _oversold || rsi >= _overbought) ? rsi <= _oversold : Random.Uniform() >= 0.5;
    }

    private void Move(Span<double> share, ReadOnlySpan<double> target, double ratio)
    {
        // Eqs. 11 and 17.
        var distance = _byDistance ? Geometry.RelativeDistance(share, target, Box.Lower, Box.Upper) : 1;
        Moves.Apply(new Approach(target, ratio * distance), share, Box.Lower, Box.Upper, Random);
    }
}
