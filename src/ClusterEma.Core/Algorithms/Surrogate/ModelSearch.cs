using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Chooses each point by models of the evaluations so far. It covers the box with a <see cref="Design"/>, checks for noise, and then takes
/// the steps of a <see cref="StepChooser"/>. When the trust region has reached an optimum, it begins again with a new design.
/// </summary>
internal sealed partial class ModelSearch : Algorithm
{
    /// <summary>The most points that it evaluates, since a proposal's time grows with them.</summary>
    public const int MostPoints = 2000;

    public const int MostFeatures = 100;
    public const int MostConstraints = 100;
    public const int MostWidth = 256;

    // Every observation keeps its whole row.
    private const int MostResiduals = 2000;
    private const int MostKnown = 1000;
    private const int RoomForMigrants = 200;

    // Points in flight together cannot learn from each other, so batches are only as wide as leaves about so many of them.
    private const int FewestBatches = 48;

    // A design takes this part of the budget, but from one to four points per feature.
    private const int DesignParts = 7;
    private const int LeastForNoiseCheck = 20;

    private readonly AlgorithmSetup _setup;
    private readonly Features _features;
    private readonly Observations _known;
    private readonly StepChooser _chooser;
    private readonly Design _design;
    private readonly Rows _batch;
    private readonly int _width;
    private readonly int _designSize;
    private Stage _stage;
    private int _count;
    private bool _isChecked;
    private bool _isExhausted;

    // Observations, or -1: the best two of the designs, and under noise the one that the model likes best.
    private int _bestDesigned = -1;
    private int _nextDesigned = -1;
    private int _answer = -1;

    public ModelSearch(AlgorithmSetup setup)
        : base(setup)
    {
        var budget = setup.Horizon.Evaluations;
        (_setup, _features, _isChecked) = (setup, new Features(Box), setup.IsNoisy || budget < LeastForNoiseCheck);
        _width = IsSteady ? Math.Min(setup.InFlight, MostOpen) : WidthFor(setup.Settings, budget);
        var least = Math.Clamp(budget / 2, 2, _features.Count + 2);
        _designSize = (int)Math.Clamp(budget / DesignParts, least, (4 * _features.Count) + 2);
        _batch = new Rows(Box, Math.Max((2 * (_designSize + _width)) + 16, Averaging.MostCalls) + (IsSteady ? 2 * MostOpen : 0));
        var own = setup.Horizon.Repeats ? MostPoints : (int)Math.Min(MostPoints, budget);
        var given = setup.Known.OrderBy(point => point.Fitness).Take(MostKnown).Append(setup.Start).OfType<Evaluated>().ToList();
        var capacity = own + given.Count + RoomForMigrants + _batch.Size;
        _known = new Observations(Box, _features, setup.Limits, capacity) { IsNoisy = setup.IsNoisy };
        _chooser = new StepChooser(setup, _known, _features, IsSteady ? MostOpen + MostAtOnce : _width, Random);
        _design = new Design(_batch, _chooser.Proposer, Random);
        Region.Begin(0);
        given.ForEach(Welcome);
    }

    // In their order.
    private enum Stage
    {
        /// <summary>Points that cover the box.</summary>
        Cover,

        /// <summary>Points that cover narrower bounds, where the best point so far is small beside its bounds.</summary>
        Narrow,
        CheckNoise,
        Step,
    }

    public override Points Asked => _batch.First(_count * _chooser.Averaging.Calls);

    public override bool IsFinished => _isExhausted || (!IsSteady && (IsFull || (Spent >= MostPoints && !_known.IsNoisy)));

    public override bool HasNoticedNoise => _known.IsNoisy && !_setup.IsNoisy;

    public override Evaluated? Recommended => _answer >= 0 ? _known.Evaluated(_answer) : null;

    public Evaluated? Best => _known.Best < 0 ? null : _known.Evaluated(_known.Best);

    private TrustRegion Region => _chooser.Region;

    private bool IsFull => _known.Count + _batch.Size > _known.Capacity;

    /// <summary>How many points it has in flight, unless the run says so.</summary>
    public static int WidthFor(Settings settings, long budget) => settings.Population > 0
        ? Math.Min(settings.Population, MostWidth)
        : 1 << (int)Math.Log2(Math.Clamp(budget / FewestBatches, 1, AlgorithmSetup.UsualWidth));

    public static bool Suits(Box box, Limits limits) =>
        box.Dimension <= MostFeatures && limits.Count <= MostConstraints && limits.Layout.Residuals <= MostResiduals
        && new Features(box).Count <= MostFeatures;

    public override void Welcome(Evaluated migrant)
    {
        var index = _known.Add(migrant.Point, migrant.Outputs, migrant.Fitness, isNewCall: false);
        if (index >= 0 && index == _known.Best)
        {
            Region.MoveToBest();
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _stage);
        archive.Value(ref _count);
        archive.Value(ref _isChecked);
        archive.Value(ref _isExhausted);
        archive.Value(ref _bestDesigned);
        archive.Value(ref _nextDesigned);
        archive.Value(ref _answer);
        _known.Persist(archive);
        _chooser.Persist(archive);
        _batch.Persist(archive, _count * _chooser.Averaging.Calls);
        if (IsSteady)
        {
            PersistOpen(archive);
        }
    }

    protected override void Propose()
    {
        if (_stage == Stage.Step && !_known.IsNoisy && Region.IsSpent)
        {
            _chooser.Begin();
            _stage = Stage.Cover;
        }

        // A stage that has nothing to ask is passed over.
        for ((_count, _chooser.Averaging.Calls) = (0, 1); _count == 0; _stage += _count == 0 ? 1 : 0)
        {
            _count = _stage switch
            {
                Stage.Cover => Cover(),
                Stage.Narrow => Narrow(),
                Stage.CheckNoise => CheckNoise(),
                _ => _chooser.Choose(_batch, 0, _width, _known.IsNoisy ? Progress : Math.Max(Progress, (double)Spent / MostPoints), Spent),
            };
        }

        _answer = _stage == Stage.Step && _known.IsNoisy ? Region.Centre : _answer;
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_stage == Stage.CheckNoise)
        {
            _known.IsNoisy = NoiseCheck.Differ(_setup.Limits, _known.Outputs(_bestDesigned), Answers.Row(0), _known.Outputs(_nextDesigned));
            (_isChecked, _stage) = (!fitness[0].IsFailed, Stage.Step);
            return;
        }

        Span<int> outcomes = stackalloc int[_count];
        for (var (point, calls) = (0, _chooser.Averaging.Calls); point < _count; point++)
        {
            outcomes[point] = _chooser.Averaging.Observe(
                _known, _batch[point * calls], fitness.Slice(point * calls, calls), Answers.From(point * calls));
        }

        if (_stage == Stage.Step)
        {
            _chooser.Learn(outcomes, _chooser.Kinds, inFlight: 0);
            return;
        }

        foreach (var index in outcomes)
        {
            TakeDesigned(index);
        }

        _stage += Region.Centre < 0 || AwaitsStartingPoints(Spent - _count) ? 0 : 1;
    }

    // The user's other starting points arrive after the first batch, which is therefore kept small.
    private bool AwaitsStartingPoints(long spent) =>
        !IsSteady && spent <= 0 && _stage == Stage.Cover && _setup.Start is not null && _known.Count <= _width + 1;

    private void TakeDesigned(int index)
    {
        Region.Consider(index);
        if (index >= 0 && !_known.Fitness(index).IsFailed)
        {
            bool Beats(int other) => other < 0 || _known.Fitness(index).Beats(_known.Fitness(other));
            (_bestDesigned, _nextDesigned) =
                Beats(_bestDesigned) ? (index, _bestDesigned) : (_bestDesigned, Beats(_nextDesigned) ? index : _nextDesigned);
        }
    }

    private int Cover()
    {
        // Points that are known already take the place of the first design.
        var size = AwaitsStartingPoints(Spent) && _known.Count <= 1 ? 1
            : Region.Centre >= 0 ? _designSize - _known.Count + Region.First
            : _designSize;
        if (size <= 0)
        {
            return 0;
        }

        // A steady search takes its first step when all but a window of the design is known.
        size = IsSteady ? Math.Max(size, Region.Centre >= 0 ? 0 : _width + FewestForStep - 1) : (size + _width - 1) / _width * _width;
        var levels = size > _width && Magnitudes.AreUnknown(Box) ? Math.Max(size, (int)Math.Min(16, _setup.Horizon.Evaluations / 10)) : 0;
        var count = _design.AddMagnitudes(Box, _design.Cover(Box, size), levels);

        // The grids have no new point, or none meets the constraints that are checked first. The last draw stands in.
        _isExhausted = count == 0;
        return Math.Max(count, 1);
    }

    private int Narrow()
    {
        var narrow = Magnitudes.Around(Box, _known.Point(Region.Centre));
        if (narrow == Box)
        {
            return 0;
        }

        var units = Enumerable.Repeat(1.0, _features.Count).ToArray();
        for (var i = 0; i < Box.Dimension; i++)
        {
            units[_features.Of(i)] = narrow.Width(i) / Box.Width(i);
        }

        Region.Rescale(units);
        return _design.Cover(narrow, _designSize);
    }

    // At a point of the design, since a given one may lie on an edge or have a value that is out of date.
    private int CheckNoise()
    {
        Region.Tighten();
        if (_isChecked || _nextDesigned < 0)
        {
            return 0;
        }

        _known.Point(_bestDesigned).CopyTo(_batch[0]);
        return NoiseCheck.Nudge(Box, _batch[0]) && _setup.Precheck?.Reject(_batch[0]) is null ? 1 : 0;
    }
}
