using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// A centre, and the radius around it within which a model of the nearest points is trusted. The radius follows the steps that gain, and
/// shrinks with those that do not.
/// </summary>
internal sealed class TrustRegion(Observations known, Features features, Neighbourhood neighbourhood, Limits limits, ResponseModel model)
{
    // A part of the box's diagonal.
    private const double FirstRadius = 0.2;

    // After a gain the radius is this multiple of the step. As many misses as there are features shrink it by e to the second number.
    private const double Growth = 1.5;
    private const double Shrinking = 0.6;

    // Points beyond so many radii are left out of the model, whose scale they would spoil.
    private const double Horizon = 100;

    // It is spent after so many steps per feature without a gain, or when it is behind the best by so many spreads of its costs.
    private const int Patience = 16;
    private const double Behind = 10;

    // What a unit of each constraint's excess costs. Points are compared by cost plus penalties, so that the centre can follow a boundary.
    private readonly double[] _penalties = new double[limits.Count];
    private int _centre = -1;
    private int _first;
    private double _idle;
    private double _radius;
    private double _firstRadius;
    private double _spread = double.PositiveInfinity;

    public ResponseModel Model => model;

    /// <summary>An observation, or -1 until one has a value.</summary>
    public int Centre => _centre;

    /// <summary>The first observation that its model may use.</summary>
    public int First => _first;

    public double Radius => _radius;

    /// <summary>Whether it has reached the bottom, or a better point is known that it will not catch up with.</summary>
    public bool IsSpent => (known.Fitness(_centre) is { IsFeasible: true, Cost: var cost }
            && (cost - known.Fitness(known.Best).Cost > Behind * _spread || _spread < 1e-11 * Math.Abs(cost)))
        || _radius < 1e-9 * _firstRadius
        || _idle > Patience * (features.Count + 1);

    // Before the first prices are known, points are compared in the run's own ordering.
    private bool HasNoPrices => _penalties is [0, ..];

    /// <summary>Begins anew, and leaves the observations before <paramref name="first"/> out of its model.</summary>
    public void Begin(int first)
    {
        (_centre, _first) = (-1, first);
        Array.Clear(_penalties);
        Rescale([]);
    }

    /// <summary>Forgets what its model has learnt, and takes each feature to matter over this part of its range.</summary>
    public void Rescale(ReadOnlySpan<double> units)
    {
        var logVolume = 0.0;
        foreach (var unit in units)
        {
            logVolume += Math.Log(unit);
        }

        _radius = _firstRadius = FirstRadius * Math.Sqrt(features.Count) * Math.Exp(logVolume / features.Count);
        (_idle, _spread) = (0, double.PositiveInfinity);
        model.Reset(units);
    }

    /// <summary>Where many points are known near the centre, the region need not be larger than they lie apart.</summary>
    public void Tighten()
    {
        var nearest = neighbourhood.Nearest(model.Process.Metric, _centre, _first, 2 * (features.Count + 1), withFailed: false);
        _radius = nearest.Length > features.Count ? Math.Clamp(DistanceTo(nearest[^1]), 1e-7 * _radius, _radius) : _radius;
    }

    public void Resize(double factor) => _radius = Math.Min(_radius * factor, Math.Sqrt(features.Count));

    public void Fit(int lessons)
    {
        // Somewhat more points than a quadratic has coefficients; under noise, all that help to average it.
        var most = known.IsNoisy ? model.Most : Math.Min(model.Most, (int)(0.6 * (features.Count + 1) * (features.Count + 2)) + 20);
        var points = neighbourhood.Nearest(model.Process.Metric, _centre, _first, most, withFailed: false);
        var horizon = Horizon * Math.Max(_radius, DistanceTo(points[Math.Min(points.Length - 1, features.Count + 1)]));
        while (DistanceTo(points[^1]) > horizon)
        {
            points = points[..^1];
        }

        model.Fit(points, _centre, lessons, rate: 1);
        _spread = points.Length > features.Count ? model.Spread(0) : double.PositiveInfinity;
        if (known.IsNoisy)
        {
            MoveToLowestMean();
        }
    }

    /// <summary>Takes the prices that the last proposal found. They rise at once and fall by halves (Powell's rule).</summary>
    public void Reprice(Acquisition acquisition)
    {
        for (var constraint = 0; constraint < _penalties.Length; constraint++)
        {
            var needed = Math.Clamp(acquisition.Price(constraint), 0.01, 1e6) * model.Spread(0) / model.Spread(1 + constraint);
            _penalties[constraint] = Math.Min(Math.Max(needed, (needed + _penalties[constraint]) / 2), 1e300);
        }
    }

    /// <summary>Takes the outcomes of its own steps, while so many are in flight; -1 stands for one that taught nothing.</summary>
    public void Step(ReadOnlySpan<int> outcomes, int inFlight)
    {
        var (best, most, misses) = (-1, 0.0, 0);
        foreach (var index in outcomes)
        {
            var gain = index < 0 ? 0 : Gain(index);
            (best, most) = gain > most ? (index, gain) : (best, most);

            // On a level the region is too small, not too large.
            misses += gain > 0 ? 0 : index >= 0 && known.Fitness(index) == known.Fitness(_centre) ? -1 : 1;
        }

        // Steps that were in flight together could not learn from each other, so each says less.
        var weight = Math.Sqrt((double)AlgorithmSetup.UsualWidth / Math.Max(AlgorithmSetup.UsualWidth, inFlight));
        var factor = Math.Max(0.5, Math.Exp(-Shrinking * weight * misses / features.Count));
        var isGain = most > 1e-3 * _spread || (best >= 0 && double.IsInfinity(_spread));
        _idle = isGain ? 0 : _idle + (weight * outcomes.Length);
        if (best >= 0)
        {
            // A gain from a tiny step shows that the bottom is near, unless it may be luck.
            var length = DistanceTo(best) / _radius;
            factor = known.IsNoisy ? factor : Math.Min(factor, Math.Clamp(5 * Math.Sqrt(length), 0.1, 0.9));
            (factor, _centre) = (Math.Max(factor, Growth * length), best);
        }

        Resize(factor);
    }

    /// <summary>Moves to a point that was found in another way, if that is better.</summary>
    public void Consider(int index)
    {
        if (index >= 0 && (_centre < 0 ? !known.Fitness(index).IsFailed : Gain(index) > 0))
        {
            _radius = _centre < 0 ? _radius : Math.Max(_radius, Math.Min(_firstRadius, 0.3 * DistanceTo(index)));
            (_centre, _idle) = (index, 0);
        }
    }

    /// <summary>Considers the best of all observations, and takes them all into its model again.</summary>
    public void MoveToBest()
    {
        _first = 0;
        Consider(known.Best);
    }

    /// <summary>Follows the observations to their new places. See <see cref="Observations.Keep"/>.</summary>
    public void Renumber(int[] places) =>
        (_centre, _first) = (_centre < 0 ? -1 : places[_centre], places.Take(_first).Count(place => place >= 0));

    public void Persist(Archive archive)
    {
        archive.Value(ref _centre);
        archive.Value(ref _first);
        archive.Value(ref _idle);
        archive.Value(ref _radius);
        archive.Value(ref _firstRadius);
        archive.Value(ref _spread);
        archive.Values<double>(_penalties);
        model.Persist(archive);
    }

    private double DistanceTo(int index) => neighbourhood.Distance(model.Process.Metric, known.Features(index), known.Features(_centre));

    private double Gain(int index) => known.Fitness(index).IsFailed ? 0
        : HasNoPrices ? known.Fitness(index).GainOver(known.Fitness(_centre))
        : known.Fitness(_centre).Cost + Penalty(_centre) - (known.Fitness(index).Cost + Penalty(index));

    private double Penalty(int index)
    {
        var penalty = 0.0;
        for (var constraint = 0; constraint < _penalties.Length; constraint++)
        {
            penalty += _penalties[constraint] * Math.Max(0, -limits.SlackIn(known.Outputs(index), constraint));
        }

        return penalty;
    }

    // A single value may be a lucky one, so the model decides which point is best. It may be the answer, so it must be feasible.
    private void MoveToLowestMean()
    {
        var (process, least) = (model.Process, Fitness.Failed);
        foreach (var index in model.Points)
        {
            process.Locate(known.Features(index));
            var rating = new Fitness(process.Mean(0) + (process.Amplitude(0) * process.Deviation), known.Fitness(index).Violation);
            (_centre, least) = rating.Beats(least) ? (index, rating) : (_centre, least);
        }
    }
}
