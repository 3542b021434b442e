using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Adaptive;

/// <summary>
/// This project's own market. It keeps EMA's two states: in the balanced one every shareholder follows the elite, and in the oscillating
/// one the best point changes a few shares at a time. Each state gets evaluations in proportion to its recent gain on the best point. No
/// trade depends on where the box lies or how large it is.
/// </summary>
internal sealed class AdaptiveMarket : Algorithm
{
    private const int Balanced = 0;
    private const int Oscillating = 1;

    // The oscillating state's part of the turns while it is not trusted, and the progress from which it is always trusted.
    private const double UntrustedTurns = 0.05;
    private const double TrustedFrom = 0.85;

    private readonly BalancedMarket _balanced;
    private readonly OscillatingMarket _oscillating;
    private readonly OperatorSelector _selector;
    private readonly bool _isConstrained;
    private int _state;
    private int _turn;

    public AdaptiveMarket(AlgorithmSetup setup)
        : base(setup)
    {
        _isConstrained = setup.Limits.Count > 0;
        var size = BalancedMarket.SizeFor(setup);
        _balanced = new BalancedMarket(setup with { Seed = Random.Bits() }, size);
        _oscillating = new OscillatingMarket(setup with { Seed = Random.Bits() }, new Patch(0, Box.Dimension, block: 2), _balanced);
        _selector = new OperatorSelector(2, memory: 20.0 * size, setup.Settings["exploration"]);
    }

    public static AlgorithmInfo Info { get; } = new(
        "ema-adaptive",
        "An exchange market whose trades are sized by the spread between shareholders and chosen by their success.",
        "this project",
        [Parameter.DerivedPopulation, new("exploration", 0.3, 0, 1, "The part of the turns that is dealt evenly to the two states.")],
        island => new Restarting(island, (setup, _) => new AdaptiveMarket(setup)))
    {
        RowsPerMember = 6,
    };

    public override Points Asked => Current.Asked;

    public override bool IsFinished => _balanced.IsFinished;

    private Algorithm Current => _state == Balanced ? _balanced : _oscillating;

    private Fitness Best => _oscillating.LeaderFitness;

    // Sparse trades gain fastest at first. Unless their gains add up, favouring them early would end in the nearest local optimum.
    private bool IsOscillationTrusted => Progress > TrustedFrom || (!_isConstrained && _oscillating.GainsAddUp);

    public override void Welcome(Evaluated migrant)
    {
        _balanced.Welcome(migrant);
        _oscillating.Welcome(migrant);
    }

    public override void ShareBudget(long spentBeside)
    {
        base.ShareBudget(spentBeside);
        _balanced.ShareBudget(spentBeside);
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _state);
        archive.Value(ref _turn);
        _balanced.Persist(archive);
        _oscillating.Persist(archive);
        _selector.Persist(archive);
    }

    protected override void Propose()
    {
        // A turn of the oscillating state is as long as a round of the balanced one.
        if (_turn <= 0 && Spent > 0)
        {
            _state = IsOscillationTrusted ? _selector.Choose(Random) : Random.Uniform() < UntrustedTurns ? Oscillating : Balanced;
            _turn = _balanced.Asked.Count;
        }

        Current.Ask();
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var before = Best;
        Current.Tell(fitness, Answers);
        _turn = _state == Balanced ? 0 : _turn - fitness.Length;
        if (_state == Balanced)
        {
            _oscillating.Adopt(_balanced.Leader, _balanced.LeaderFitness);
        }
        else
        {
            _balanced.Skip(fitness.Length);
            if (_turn <= 0 && IsOscillationTrusted && Best.Beats(_balanced.LeaderFitness))
            {
                _balanced.Admit(_oscillating.Leader, Best);
            }
        }

        _selector.Age(fitness.Length);
        _selector.Add(_state, Best.GainOver(before), fitness.Length);
    }
}
