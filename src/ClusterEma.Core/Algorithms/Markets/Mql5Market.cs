using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Markets;

/// <summary>
/// The algorithm that Dik 2025 calls EMA, as its listing has it; the sections named here are those of its pseudocode. The listing never
/// uses r₂, and overwrites group 2's balanced move, so neither is here. As on the article's stand, the elite is evaluated every epoch.
/// </summary>
internal sealed class Mql5Market : Algorithm
{
    private readonly Population _traders;
    private readonly int _group;
    private readonly double _r1;
    private readonly double _alpha;
    private readonly double[] _centre;
    private bool _opened;

    private Mql5Market(AlgorithmSetup setup)
        : base(setup)
    {
        _group = (setup.Settings.Population + 2) / 3;
        _traders = new Population(Box, 3 * _group);
        (_r1, _alpha, _centre) = (setup.Settings["r1"], setup.Settings["risk-alpha"], new double[Box.Stride]);
    }

    public static AlgorithmInfo Info { get; } = new(
        "ema-mql5",
        "The exchange market algorithm of the MQL5 article, which differs from the original.",
        "Dik 2025",
        [
            Parameter.Population(60, min: 6) with { Description = "Members on each island, rounded up to a multiple of 3." },
            new("r1", 1.5, 0, 10, "How far group 3 moves towards its leaders."),
            new("risk-alpha", 0.3, 0, 1, "The risk in the fluctuating market."),
        ],
        setup => new Mql5Market(setup));

    public override Points Asked => _traders.Ranks(0, _traders.Size);

    /// <summary>Section 2.2: 1 / (1 + exp(−10·(progress − ½))).</summary>
    public static double Decay(double progress)
    {
        // Math.Exp may differ in its last bit between platforms; the series does not.
        var (x, exponential) = (10 * Math.Abs(progress - 0.5), 1.0);
        for (var term = 32; term > 0; term--)
        {
            exponential = 1 + (exponential * x / term);
        }

        return (progress < 0.5 ? 1 : exponential) / (1 + exponential);
    }

    public override void Welcome(Evaluated migrant) => _traders.Welcome(migrant);

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _opened);
        _traders.Persist(archive);
    }

    protected override void Propose()
    {
        if (!_opened)
        {
            _traders.Scatter(Random);
            return;
        }

        // Group 3 goes first, as it follows group 2's old positions.
        var (decay, lower, upper) = (Decay(Progress), Box.Lower, Box.Upper);
        var boldness = 1 - (0.3 * decay);
        FindCentre(_traders.Size - (_group / 2), _group / 2);
        for (var rank = 2 * _group; rank < _traders.Size; rank++)
        {
            // Section 2.3, then 2.4.
            var (elite, middle) = (Random.Below(_group), _group + Random.Below(_group));
            Moves.Follow(_traders[rank], _traders[elite], _traders[middle], _r1 * boldness, lower, upper, Random);
            Moves.Apply(new HighRisk(_centre, lower, upper, _alpha, 2 * _alpha * boldness), _traders[rank], lower, upper, Random);
        }

        // Section 2.4.
        FindCentre(0, _group);
        var search = new ModerateRisk(_traders[0], _centre, lower, upper, 0.5 * _alpha * (1 - (0.5 * decay)));
        for (var rank = _group; rank < 2 * _group; rank++)
        {
            Moves.Apply(search, _traders[rank], lower, upper, Random);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        _traders.Rank(0, fitness);
        _opened = true;
    }

    private void FindCentre(int first, int count)
    {
        Array.Clear(_centre);
        for (var rank = first; rank < first + count; rank++)
        {
            Algebra.Mix(_centre, 1, 1.0 / count, _traders[rank]);
        }
    }
}
