using System.Runtime.CompilerServices;
using ClusterEma.Algorithms.Genetics;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Markets;

/// <summary>The places where the papers' markets differ. The defaults are the original EMA.</summary>
internal sealed record MarketParts
{
    public Grouping Grouping { get; init; } = Groupings.ByRank;

    /// <summary>Whom group 3 follows in the balanced market.</summary>
    public PartnerChoice Leaders { get; init; } = Partners.TwoElites;

    /// <summary>The generation that follows each round, if any.</summary>
    public Func<AlgorithmSetup, Breeding>? Breeding { get; init; }
}

/// <summary>
/// The exchange market algorithm (Ghorbani and Babaei 2014), whose equation numbers these are. A round has two states, and after
/// each the shareholders who traded are evaluated and everyone is ranked. The elite, group 1, never trades.
/// </summary>
internal sealed class Market : Algorithm
{
    // Eq. 2 doubles each random factor, and Eq. 3 takes 0.8 of their sum.
    private const double FollowGain = 2 * 0.8;

    private readonly MarketParts _parts;
    private readonly Population _shareholders;
    private readonly Groups _balanced;
    private readonly Groups _oscillating;
    private readonly Risk _g1;
    private readonly Risk _g2;
    private readonly Trader _trader;
    private readonly Breeding? _breeding;
    private readonly Settlement? _settlement;
    private readonly double[] _exposures;
    private MarketState _state;

    public Market(AlgorithmSetup setup, MarketParts parts)
        : base(setup)
    {
        var settings = setup.Settings;
        _parts = parts;
        _breeding = parts.Breeding?.Invoke(setup);
        _shareholders = new Population(Box, settings.Population);
        _exposures = new double[_shareholders.Size];
        _balanced = Groups.Of(settings, "balanced", parts.Grouping);
        _oscillating = Groups.Of(settings, "oscillating", parts.Grouping);
        _g1 = new Risk(settings["g1-start"], settings["g1-end"]);
        _g2 = new Risk(settings["g2-start"], settings["g2-end"]);
        _trader = new Trader(Box, Random, (int)settings["shares"]);
        _settlement = setup.Total is { } total ? new Settlement(Box, total, Random) : null;
    }

    private enum MarketState
    {
        Opening,
        Balanced,
        Oscillating,
        Breeding,
    }

    public override Points Asked => _shareholders.Ranks(FirstTrader, _shareholders.Size - FirstTrader);

    private int FirstTrader => _state switch
    {
        MarketState.Opening or MarketState.Breeding => 0,
        MarketState.Balanced => _balanced.Elite,
        _ => _oscillating.Elite,
    };

    public override void Welcome(Evaluated migrant) => _shareholders.Welcome(migrant);

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _state);
        _shareholders.Persist(archive);
        _breeding?.Persist(archive);
    }

    protected override void Propose()
    {
        switch (_state)
        {
            case MarketState.Opening:
                _shareholders.Scatter(Random);
                break;
            case MarketState.Balanced:
                TradeInBalance();
                break;
            case MarketState.Breeding:
                _breeding!.Breed(_shareholders, Random);
                break;
            default:
                TradeInOscillation();
                break;
        }

        _settlement?.Settle(Asked);
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _shareholders.Rank(FirstTrader, fitness);
        if (_state == MarketState.Breeding)
        {
            _breeding!.KeepBetterHalf(_shareholders);
        }

        _state = _state switch
        {
            MarketState.Balanced => MarketState.Oscillating,
            MarketState.Oscillating when _breeding is not null => MarketState.Breeding,
            _ => MarketState.Balanced,
        };
    }

    private void TradeInBalance()
    {
        foreach (var rank in _balanced.Second)
        {
            // Eq. 1: somewhere between two elites.
            var (a, b) = Partners.TwoElites(Random, _balanced.Elite);
            Moves.Blend(_shareholders[rank], _shareholders[a], _shareholders[b], Random.Uniform(), Box.Lower, Box.Upper, Random);
        }

        foreach (var rank in _balanced.Third)
        {
            // Eqs. 2 and 3: towards two elites, and perhaps past them.
            var (a, b) = _parts.Leaders(Random, _balanced.Elite);
            Moves.Follow(_shareholders[rank], _shareholders[a], _shareholders[b], FollowGain, Box.Lower, Box.Upper, Random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TradeInOscillation()
    {
        // Each sum is a chain of additions. Taken apart from the trades, the processor works on several at once.
        var (g1, g2) = (_g1.At(Progress), _g2.At(Progress));
        for (var rank = _oscillating.Elite; rank < _exposures.Length; rank++)
        {
            _exposures[rank] = Exposure(rank);
        }

        foreach (var rank in _oscillating.Second)
        {
            // Eqs. 4 and 9: buy some shares and sell as much of others. Without market information δ is the holder's own total.
            var shares = _shareholders[rank];
            var amount = 2 * Random.Uniform() * (_exposures[rank] * g1);
            var bought = _trader.Trade(shares, amount);
            _trader.Trade(shares, -bought);
        }

        foreach (var rank in _oscillating.Third)
        {
            // Eqs. 10 and 11: buy or sell, whatever that does to the total.
            _trader.Trade(_shareholders[rank], 4 * (0.5 - Random.Uniform()) * (_exposures[rank] * g2));
        }
    }

    // μ·η but for the risk (Eqs. 7 and 12): the place in the ranking (Eq. 5), times the total of the shares' absolute values (Eq. 6).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Exposure(int rank) => (rank + 1.0) / _shareholders.Size * Moves.AbsoluteSum(_shareholders[rank]);
}

/// <summary>Eq. 8: a risk that moves in a straight line from its first value to its last.</summary>
internal readonly record struct Risk(double Start, double End)
{
    public double At(double progress) => Start - ((Start - End) * progress);
}
