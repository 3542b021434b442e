using ClusterEma.Algorithms.Pareto;
using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Chooses a trade-off's points by <see cref="FrontModels"/> around a favourite shareholder. It screens many trades by what they promise
/// to add to the front, and then climbs that promise within a radius that grows while the models are right.
/// </summary>
internal sealed class FrontAdviser : IAdviser
{
    /// <summary>The evaluations that it chooses. Each takes milliseconds, and later ones gain less from it.</summary>
    public const int MostCalls = 1000;

    private const int Screened = 40;
    private const int Steps = 30;

    // Predictions are lowered by so many standard deviations.
    private const double Hope = 0.5;

    // The part of all points that are plain trades, in case the models mislead.
    private const double Unmodelled = 0.1;

    // What the sum of the costs counts for in a promise, and a violation of the size of a constraint's spread.
    private const double Inwards = 0.1;
    private const double Penalty = 3;

    // Far below the promise of any feasible point.
    private const double Infeasible = -1e3;

    private readonly AlgorithmSetup _setup;
    private readonly Box _box;
    private readonly Shareholders _members;
    private readonly Trades _trades;
    private readonly Generator _random;
    private readonly Features _features;
    private readonly Observations _known;
    private readonly FrontModels _models;
    private readonly int[] _free;
    private readonly Trial _candidate;

    // The points in flight, each followed by its predicted costs. The next must add to those too.
    private readonly List<double[]> _pending = [];

    // Of the point whose promise was measured last. The pulls are the slopes of that promise by its outputs.
    private readonly double[] _place;
    private readonly double[] _predicted;
    private readonly double[] _pulls;
    private readonly double[] _scaled;
    private double _radius = 0.2;

    public FrontAdviser(AlgorithmSetup setup, Shareholders members, Trades trades)
    {
        (_setup, _box, _members, _trades, _features) = (setup, setup.Box, members, trades, new Features(setup.Box));
        _known = new Observations(_box, _features, setup.Limits, (int)Math.Min(setup.Horizon.Evaluations, MostCalls) + 1000);
        (_random, _models) = (new Generator(~setup.Seed), new FrontModels(setup, _known, _features));
        (_free, _candidate) = ([.. Enumerable.Range(0, _box.Dimension).Where(i => _box.Step(i) == 0)], new Trial(_box));
        (_place, _scaled) = (new double[_features.Stride], new double[members.Objectives]);
        (_predicted, _pulls) = (new double[_models.Outputs], new double[_models.Outputs]);
    }

    public static bool Suits(AlgorithmSetup setup) => ModelSearch.Suits(setup.Box, setup.Limits) && setup.Box.Orderings is [];

    public bool TryPropose(Trial trial, long spent)
    {
        var parent = _members.Favourite();
        if (spent >= MostCalls || _random.Uniform() < Unmodelled || _members.FitnessAt(parent) is { IsFailed: true } or { IsRejected: true }
            || Nearest(_members[parent]) is not { Length: >= 4 } nearest)
        {
            return false;
        }

        _models.Fit(nearest, hasLesson: spent < 200 || _random.Below(3) == 0);
        var radius = _radius * Math.Exp(_random.Normal() * 0.7);
        var best = double.NegativeInfinity;
        for (var draw = 0; draw < Screened; draw++)
        {
            _trades.Make(_candidate, parent);
            if (Promise(_candidate.Point) is var promise && promise > best && IsNew(_candidate.Point))
            {
                (best, trial.Kind, trial.ParentFitness) = (promise, _candidate.Kind, _candidate.ParentFitness);
                _candidate.Point.CopyTo(trial.Point, 0);
                _candidate.Parent.CopyTo(trial.Parent, 0);
            }
        }

        if (double.IsNegativeInfinity(best))
        {
            return false;
        }

        Climb(trial.Point, radius);
        Promise(trial.Point);
        _pending.Add([.. trial.Point, .. _predicted.AsSpan(0, _scaled.Length)]);
        return true;
    }

    public void Observe(Trial? own, ReadOnlySpan<double> point, Fitness fitness, ReadOnlySpan<double> row, double gain)
    {
        if (!fitness.IsRejected)
        {
            _known.Add(point, row, fitness);
        }

        if (own is not null)
        {
            _pending.RemoveAt(Math.Max(0, _pending.FindIndex(pending => pending.AsSpan().StartsWith(own.Point))));
            _radius = Math.Clamp(_radius * (gain > 0 || fitness.Violation < own.ParentFitness.Violation ? 1.1 : 0.88), 1e-3, 0.5);
        }
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _radius);
        archive.Arrays(_pending);
        _random.Persist(archive);
        _known.Persist(archive);
        _models.Persist(archive);
    }

    private double SquaredDistance(int observation)
    {
        var (other, square) = (_known.Features(observation).ToArray(), 0.0);
        for (var i = 0; i < _features.Count; i++)
        {
            square += (other[i] - _place[i]) * (other[i] - _place[i]);
        }

        return square;
    }

    private int[] Nearest(ReadOnlySpan<double> point)
    {
        _features.Encode(point, _place);
        return [.. Enumerable.Range(0, _known.Count).Where(i => !_known.Fitness(i).IsFailed).OrderBy(SquaredDistance).Take(_models.Most)];
    }

    // A point beside a failure would most likely fail too.
    private bool IsNew(double[] point)
    {
        _features.Encode(point, _place);
        var nearest = Enumerable.Range(0, _known.Count).MinBy(SquaredDistance);
        return SquaredDistance(nearest) > 0 && !_known.Fitness(nearest).IsFailed && _setup.Precheck?.Reject(point) is null
            && !_pending.Exists(pending => pending.AsSpan().StartsWith(point));
    }

    // Steps along the slope of the promise, by lengths that double while they pay.
    private void Climb(double[] point, double radius)
    {
        var (start, slope, scratch) = (point.ToArray(), new double[_features.Stride], new double[_features.Stride]);
        var (best, length, hasSlope) = (Promise(point), radius / 4, false);
        for (var step = 0; step < Steps && _free.Length > 0 && length > radius * 1e-3; step++)
        {
            if (!hasSlope)
            {
                Array.Clear(slope);
                for (var output = 0; output < _pulls.Length; output++)
                {
                    if (_pulls[output] != 0)
                    {
                        _models.AddSlope(output, _pulls[output], slope, scratch);
                    }
                }
            }

            double Reach(int i, double x) =>
                _box.Clamp(i, Math.Clamp(x, start[i] - (radius * _box.Width(i)), start[i] + (radius * _box.Width(i))));
            var steepest = _free.Max(i =>
                Reach(i, point[i] + Math.CopySign(_box.Width(i), slope[_features.Of(i)])) == point[i]
                    ? 0
                    : Math.Abs(slope[_features.Of(i)]));
            if (!(steepest > 0 && double.IsFinite(steepest)))
            {
                break;
            }

            point.CopyTo(_candidate.Point, 0);
            Array.ForEach(
                _free, i => _candidate.Point[i] = Reach(i, point[i] + (length * _box.Width(i) * slope[_features.Of(i)] / steepest)));
            var promise = Promise(_candidate.Point);
            hasSlope = !(promise > best && IsNew(_candidate.Point));
            length = hasSlope ? length / 3 : Math.Min(2 * length, radius);
            if (!hasSlope)
            {
                _candidate.Point.CopyTo(point, 0);
                best = promise;
            }
        }
    }

    // By how much a point is predicted to stand out from the front and from the points in flight, in parts of the front's ranges.
    private double Promise(ReadOnlySpan<double> point)
    {
        _features.Encode(point, _place);
        _models.Predict(_place, Hope, _predicted);
        Array.Clear(_pulls);
        var (objectives, spacing, violation) = (_scaled.Length, _members.Spacing, 0.0);
        for (var output = objectives; output < _predicted.Length; output++)
        {
            // An equality is left to its repair, once it is nearly met.
            var (excess, isEquality) = (_predicted[output] / _models.Spread(output), _setup.Limits.IsEquality[output - objectives]);
            var broken = isEquality ? Math.Abs(excess) - 0.05 : excess + 1e-3;
            (violation, _pulls[output]) = broken > 0
                ? (violation + broken, (isEquality && excess < 0 ? 1 : -1) / _models.Spread(output))
                : (violation, 0);
        }

        var (least, rival) = (double.PositiveInfinity, new double[objectives]);
        var rivals = _members.Slots.Where(spacing.IsFeasible)
            .Select(slot => (Func<int, double>)(j => spacing.Cost(slot, j)))
            .Concat(_pending.Select(pending => (Func<int, double>)(j => pending[_box.Stride + j])));
        foreach (var cost in rivals)
        {
            var (squares, most, sum) = (0.0, double.NegativeInfinity, 0.0);
            for (var j = 0; j < objectives; j++)
            {
                var lead = _scaled[j] = Math.Min((cost(j) - _predicted[j]) / spacing.Range[j], 1e6);
                (squares, most, sum) = (squares + (lead > 0 ? lead * lead : 0), Math.Max(most, lead), sum + lead);
            }

            if ((most > 0 ? Math.Sqrt(squares) : most) is var distance && distance < least)
            {
                least = distance;
                _scaled.CopyTo(rival, 0);
            }
        }

        // Between points that stand out equally, the one nearer to the ideal is better.
        var promise = double.IsFinite(least) ? least : 0;
        for (var j = 0; j < objectives; j++)
        {
            var share = least > 0 ? Math.Max(0, rival[j]) / least : rival[j] == least ? 1 : 0;
            _pulls[j] = -(share + Inwards) / spacing.Range[j];
            promise -= Inwards * (_predicted[j] - spacing.Ideal[j]) / spacing.Range[j];
        }

        for (var output = objectives; output < _pulls.Length; output++)
        {
            _pulls[output] *= Penalty;
        }

        return double.IsFinite(promise + violation) ? promise - (Penalty * violation) : Infeasible;
    }
}
