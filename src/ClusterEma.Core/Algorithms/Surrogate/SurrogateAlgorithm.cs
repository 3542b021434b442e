using ClusterEma.Algorithms.Evolution;
using ClusterEma.Algorithms.Pareto;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// <c>surrogate</c>: a <see cref="ModelSearch"/> for as long as its models are affordable. After that, and on a problem that is too large
/// for them, CMA-ES goes on from the best point.
/// </summary>
internal sealed class SurrogateAlgorithm(AlgorithmSetup setup) : Algorithm(setup)
{
    private const double PolishingStep = 0.01;
    private const double WideStep = 0.25;

    private readonly AlgorithmSetup _setup = setup;
    private Algorithm? _current;
    private Evaluated? _start = setup.Start;
    private bool _isNoisy = setup.IsNoisy;
    private long _handedOverAt = ModelSearch.Suits(setup.Box, setup.Limits) ? -1 : 0;

    public static AlgorithmInfo Info { get; } = new(
        "surrogate",
        "Chooses each point by a local and a global model of the evaluations so far. For about 20 to 1000 costly calls.",
        "this project",
        [new("population", 0, 0, ModelSearch.MostWidth, "Points asked for at a time; 0 derives it from the budget.", IsWhole: true)],
        setup => setup.IsTradeOff ? ForTradeOff(setup)
            : setup.InFlight > 0 && ModelSearch.Suits(setup.Box, setup.Limits) ? new ModelSearch(setup)
            : new SurrogateAlgorithm(setup))
    {
        Revision = 2,
        FindsFronts = true,
        RowsPerMember = 4,
        DefaultInFlight = ModelSearch.WidthFor,
    };

    public override Points Asked => Current.Asked;

    public override bool HasNoticedNoise => Current.HasNoticedNoise;

    /// <summary>The models' opinion rests on more calls than that of a small population, so the run keeps it.</summary>
    public override Evaluated? Recommended => _handedOverAt > 0 ? null : Current.Recommended;

    private Algorithm Current => _current ??= _handedOverAt < 0
        ? new ModelSearch(_setup)
        : new Restarting(
            _setup with
            {
                Start = _start,
                IsNoisy = _isNoisy,
                Horizon = _setup.Horizon with { Evaluations = _setup.Horizon.Evaluations - _handedOverAt },
            },
            (setup, restarts) => EvolutionAlgorithms.StartCmaes(
                setup, CmaStart.DefaultSamples(Box.Dimension), restarts, setup.Start is null ? WideStep : PolishingStep));

    public override void Welcome(Evaluated migrant) => Current.Welcome(migrant);

    public override void ShareBudget(long spentBeside)
    {
        base.ShareBudget(spentBeside);
        Current.ShareBudget(spentBeside);
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _handedOverAt);
        archive.Value(ref _isNoisy);
        archive.Optional(ref _start, Evaluated.Persist);
        _current = archive.IsRestoring ? null : _current;
        Current.Persist(archive);
    }

    protected override void Propose()
    {
        if (Current is ModelSearch { IsFinished: true } search)
        {
            (_start, _isNoisy) = (search.Recommended ?? search.Best, _isNoisy || search.HasNoticedNoise);
            (_handedOverAt, _current) = (Spent, null);
        }

        Current.Ask();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness) => Current.Tell(fitness, Answers);

    // Its population is the width of a batch, and not the market's size.
    private static ParetoMarket ForTradeOff(AlgorithmSetup setup) => new(
        setup with { Settings = setup.Settings.With("population", 0) },
        ModelSearch.WidthFor(setup.Settings, setup.Horizon.Evaluations),
        (members, trades) => FrontAdviser.Suits(setup) ? [new FrontAdviser(setup, members, trades)] : []);
}
