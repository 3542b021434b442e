using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Fills a batch with steps, each chosen as if those before it had the values that the models expect. Most are local, and lead the
/// <see cref="TrustRegion"/> to the nearest optimum. Global ones look for a better one, by a model of good points that lie apart.
/// </summary>
internal sealed class StepChooser
{
    // The part of the steps that is global, and the part of the budget after which all refine the best point instead.
    private const double GlobalShare = 0.25;
    private const double GlobalUntil = 0.6;

    // The part of the global steps that change every variable, and their radius as a part of the box's diagonal.
    private const double WholeShare = 0.4;
    private const double WholeRadius = 0.15;

    // The global model's points lie this part of the diagonal apart.
    private const double GlobalGap = 0.01;
    private const double GlobalRate = 0.5;

    // The chance that a single point is the model's very minimum. The others lean towards what it does not know, in standard
    // deviations per root of a feature: less under constraints, whose corners fix the optimum, and more under noise.
    private const double Greed = 0.2;
    private const double Optimism = 1.2;
    private const double MostOptimism = 4.8;
    private const double UnderConstraints = 0.4;
    private const double UnderNoise = 5;

    private const double RepairFrom = 0.7;
    private const double Widening = 1.15;
    private const int MostFitted = 250;

    // Of the points in flight, the latest so many lower the model's deviation around them.
    private const int MostExpected = 16;

    // Steps of learning before a batch, and when many points have arrived at once.
    private const int MostLessons = 3;
    private const int FirstLessons = 30;

    private readonly Observations _known;
    private readonly Features _features;
    private readonly Neighbourhood _neighbourhood;
    private readonly Generator _random;
    private readonly ResponseModel _global;
    private readonly FailureModel _failures;
    private readonly PointKind[] _kinds;
    private readonly double[] _encoded;
    private readonly double _optimism;
    private int _taught;
    private double _globalCredit;

    // The observation that the next repair begins at, or -1.
    private int _repaired = -1;

    // The violation at which the repair that is in flight began, or 0.
    private double _repairing;

    public StepChooser(AlgorithmSetup setup, Observations known, Features features, int width, Generator random)
    {
        (_known, _features, _random, _neighbourhood) = (known, features, random, new Neighbourhood(known, features));
        var fitted = Math.Min(MostFitted, known.Capacity);
        Region = new TrustRegion(known, features, _neighbourhood, setup.Limits, new(known, features, setup, fitted, width));
        _global = new ResponseModel(known, features, setup, Math.Min(fitted, 100 + features.Count), width);
        _failures = new FailureModel(setup.Box, known, features, Math.Min(fitted, 30 + (8 * features.Count)));
        (Proposer, Averaging) = (new Proposer(setup, known, features, _neighbourhood, _failures, random), new Averaging(setup));
        (_kinds, _encoded) = (new PointKind[width], new double[features.Stride]);
        _optimism = Math.Min(Optimism * Math.Sqrt(features.Count), MostOptimism) * (setup.Limits.Count > 0 ? UnderConstraints : 1);
    }

    public TrustRegion Region { get; }

    public Proposer Proposer { get; }

    public Averaging Averaging { get; }

    /// <summary>Of the points that were last chosen.</summary>
    public ReadOnlySpan<PointKind> Kinds => _kinds;

    /// <summary>
    /// Chooses up to <paramref name="wanted"/> points, beside the <paramref name="open"/> ones in the batch's first rows that have no value
    /// yet. They take those rows' place. Returns their number; each has <see cref="Averaging.Calls"/> rows.
    /// </summary>
    public int Choose(Rows batch, int open, int wanted, double progress, long spent)
    {
        var arrived = _known.Count - _taught;
        Region.Fit(arrived > 10 * (_features.Count + 1) ? FirstLessons : Math.Clamp(arrived, 1, MostLessons));
        _failures.Fit(_neighbourhood, Region.Model.Process.Metric, Region.Centre);
        _taught = _known.Count;
        for (var row = Math.Max(0, open - MostExpected); row < open; row++)
        {
            _features.Encode(batch[row], _encoded);
            Region.Model.Process.Expect(_encoded);
        }

        var (count, hasLocal, hasGlobal) = (open + wanted, false, false);
        for (var row = TryRepair(batch, open, wanted, progress) ? open + 1 : open; row < count; row++)
        {
            _globalCredit += progress < GlobalUntil && !Averaging.IsDrowned ? GlobalShare : 0;
            if (_globalCredit >= 1)
            {
                StepGlobally(batch, row, isFirst: !hasGlobal);
                (_globalCredit, hasGlobal) = (_globalCredit - 1, true);
            }
            else
            {
                StepLocally(batch, row, isGreedy: !hasLocal && _random.Uniform() < Greed * Math.Sqrt(wanted));
                count = hasLocal || !_known.IsNoisy ? count : open + MakeRoomForRepeats(batch, row - open, wanted, spent);
                hasLocal = true;
            }

            if (row + 1 < count)
            {
                _features.Encode(batch[row], _encoded);
                Region.Model.Process.Expect(_encoded);
                (hasGlobal ? _global.Process : null)?.Expect(_encoded);
            }
        }

        for (var row = open; open > 0 && row < count; row++)
        {
            batch[row].CopyTo(batch[row - open]);
            _kinds[row - open] = _kinds[row];
        }

        Averaging.Spread(batch, count - open);
        return count - open;
    }

    /// <summary>Takes steps' observations, while so many others are in flight; -1 stands for a point that taught nothing.</summary>
    public void Learn(ReadOnlySpan<int> outcomes, ReadOnlySpan<PointKind> kinds, int inFlight)
    {
        Span<int> local = stackalloc int[outcomes.Length];
        var count = 0;
        for (var row = 0; row < outcomes.Length; row++)
        {
            local[count] = outcomes[row];
            count += kinds[row] == PointKind.Local ? 1 : 0;
        }

        if (count > 0 && !Averaging.IsDrowned)
        {
            Region.Step(local[..count], inFlight);
        }

        for (var row = 0; row < outcomes.Length; row++)
        {
            var index = outcomes[row];
            if (kinds[row] == PointKind.Repair)
            {
                var violation = index < 0 ? 0 : _known.Fitness(index).Violation;
                (_repaired, _repairing) = (violation > 0 && violation < 0.7 * _repairing ? index : -1, 0);
                Region.Consider(index);
            }
            else if (kinds[row] == PointKind.Global && index == _known.Best)
            {
                Region.MoveToBest();
            }
        }
    }

    /// <summary>Gives up the trust region, for a new one that uses only the observations to come.</summary>
    public void Begin()
    {
        Region.Begin(_known.Count);
        _repairing = 0;
    }

    /// <summary>Follows the observations to their new places. See <see cref="Observations.Keep"/>.</summary>
    public void Renumber(int[] places)
    {
        (_repaired, _taught) = (_repaired < 0 ? -1 : places[_repaired], _known.Count);
        Region.Renumber(places);
    }

    /// <summary>The observations that its models may yet need: those near the centre, and good ones that lie apart.</summary>
    public int[] Needed() =>
    [
        Region.Centre,
        .. _neighbourhood.Nearest(Region.Model.Process.Metric, Math.Max(0, Region.Centre), Region.First, 2 * MostFitted, withFailed: true),
        .. _neighbourhood.Apart(GlobalGap * Math.Sqrt(_features.Count), MostFitted),
    ];

    public void Persist(Archive archive)
    {
        archive.Value(ref _taught);
        archive.Value(ref _globalCredit);
        archive.Value(ref _repaired);
        archive.Value(ref _repairing);
        archive.Values<PointKind>(_kinds);
        Region.Persist(archive);
        Averaging.Persist(archive);
        _global.Persist(archive);
        _failures.Persist(archive);
    }

    private void StepLocally(Rows batch, int row, bool isGreedy)
    {
        var optimism = isGreedy ? 0 : _optimism * (Averaging.IsBlurred ? UnderNoise : 1);
        Proposer.Local(new Question(Region.Model, Region.Centre, Region.Radius, optimism), batch, row);
        Region.Reprice(Proposer.Acquisition);
        _kinds[row] = PointKind.Local;
    }

    private void StepGlobally(Rows batch, int row, bool isFirst)
    {
        var diagonal = Math.Sqrt(_features.Count);
        if (isFirst)
        {
            _global.Fit(_neighbourhood.Apart(GlobalGap * diagonal, _global.Most), _known.Best, lessons: 1, GlobalRate);
        }

        if (_random.Uniform() < WholeShare)
        {
            Proposer.Local(new Question(_global, _known.Best, WholeRadius * diagonal, Optimism: 1), batch, row);
        }
        else
        {
            Proposer.Sparse(new Question(_global, _known.Best, diagonal, Optimism: 1), batch, row);
        }

        _kinds[row] = PointKind.Global;
    }

    // Steps along a curved constraint end just outside it. Towards the end of the budget some must lead back, or none would count.
    private bool TryRepair(Rows batch, int row, int wanted, double progress)
    {
        if (_repairing > 0)
        {
            return false;
        }

        var isDue = progress > RepairFrom && !_known.IsNoisy && !_known.Fitness(Region.Centre).IsFeasible;
        _repaired = _repaired < 0 && isDue && (wanted > 1 || _random.Below(3) == 0) ? Region.Centre : _repaired;
        var question = new Question(Region.Model, Region.Centre, Region.Radius, Optimism: 0);
        _repaired = _repaired >= 0 && Proposer.Repair(question, _repaired, batch, row) ? _repaired : -1;
        (_kinds[row], _repairing) = (PointKind.Repair, _repaired >= 0 ? _known.Fitness(_repaired).Violation : 0);
        return _repaired >= 0;
    }

    // Returns how many points the batch has room for.
    private int MakeRoomForRepeats(Rows batch, int chosen, int wanted, long spent)
    {
        var calls = Averaging.Review(Proposer.Rise, Region.Model.Process.Noise(0), spent);
        var count = Math.Max(chosen + 1, wanted / calls);
        Averaging.Calls = Math.Min(calls, batch.Size / count);
        Region.Resize(Averaging.IsDrowned ? Widening : 1);
        return count;
    }
}
