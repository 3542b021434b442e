using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using ClusterEma.State;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Gaussian process regression around a centre, of several outputs that share one <see cref="Prior"/> and one <see cref="Metric"/>.
/// Only those two last from one fit to the next. A fit is <see cref="Begin"/>, <see cref="Add"/> for each point, <see cref="Factor"/>,
/// the <see cref="Values"/>, and <see cref="Solve"/>.
/// </summary>
internal sealed partial class GaussianProcess
{
    private readonly int _features;
    private readonly int _stride;
    private readonly int _length;
    private readonly InverseFactor _factor;
    private readonly LinearFit? _linear;
    private readonly Prior _prior = new();
    private readonly double[] _centre;

    // A row for each point: its offset from the centre, and that offset as the metric measures it, in units of _scale.
    private readonly double[] _offsets;
    private readonly double[] _measured;

    // A number for each point: the same measured offsets by feature, their squared lengths, and its part of one call's noise.
    private readonly double[] _byFeature;
    private readonly double[] _squares;
    private readonly double[] _noises;

    // For each output: the points' values, their weights in the mean, and the size of the prior.
    private readonly double[] _values;
    private readonly double[] _weights;
    private readonly double[] _amplitudes;

    // Between the point in question and each fitted one. A bend is the slope of the bumps' covariance by the squared distance.
    private readonly double[] _dots;
    private readonly double[] _bumps;
    private readonly double[] _bends;
    private readonly double[] _covariances;
    private readonly double[] _whitened;
    private readonly double[] _solved;
    private readonly double[] _mixed;
    private readonly double[] _offset;
    private readonly double[] _place;
    private readonly double[] _slope;
    private double _scale = 1;
    private double _square;
    private bool _isSolved;

    public GaussianProcess(int features, int capacity, int outputs)
    {
        (_features, _stride, _length) = (features, Padded(features), Padded(capacity));
        (_factor, Metric, _amplitudes) = (new InverseFactor(capacity), new Metric(features), new double[outputs]);
        _linear = outputs > 1 ? new LinearFit(features, outputs) : null;
        (_centre, _offset, _place, _slope, _stretches) = (Rows(1), Rows(1), Rows(1), Rows(1), Rows(1));
        (_offsets, _measured, _pulls, _change) = (Rows(capacity), Rows(capacity), Rows(capacity), Rows(features));
        (_byFeature, _values, _weights) = (Columns(features), Columns(outputs), Columns(outputs));
        (_squares, _noises, _dots, _bumps) = (Columns(1), Columns(1), Columns(1), Columns(1));
        (_bends, _covariances, _whitened, _solved, _mixed) = (Columns(1), Columns(1), Columns(1), Columns(1), Columns(1));

        double[] Rows(int count) => new double[count * _stride];
        double[] Columns(int count) => new double[count * _length];
    }

    public Metric Metric { get; }

    public int Count { get; private set; }

    /// <summary>How far the point that was last located is from the centre.</summary>
    public double Distance => Math.Sqrt(_square) * _scale;

    /// <summary>The standard deviation at the point that was last located, as a multiple of an output's amplitude.</summary>
    public double Deviation { get; private set; }

    public double Amplitude(int output) => _amplitudes[output];

    /// <summary>The standard deviation of one call's noise.</summary>
    public double Noise(int output) => _amplitudes[output] * Math.Sqrt(_prior[Term.Noise]);

    public Span<double> Values(int output) => _values.AsSpan(output * _length, Padded(Count));

    public void Reset(ReadOnlySpan<double> units)
    {
        Metric.Reset(units);
        _prior.Reset();
    }

    public void Begin(ReadOnlySpan<double> centre)
    {
        centre.CopyTo(_centre);
        Count = 0;
        Array.Clear(_values);
    }

    /// <summary>A point whose values are the mean of so many <paramref name="calls"/>.</summary>
    public void Add(ReadOnlySpan<double> features, int calls)
    {
        var offset = _offsets.AsSpan(Count * _stride, _stride);
        features.CopyTo(offset);
        Algebra.Mix(offset, 1, -1, _centre);
        _noises[Count++] = 1.0 / calls;
    }

    public void Factor()
    {
        var sorted = _mixed.AsSpan(0, Count);
        for (var i = 0; i < Count; i++)
        {
            Metric.Apply(_offsets.AsSpan(i * _stride, _stride), Measured(i));
            sorted[i] = Algebra.Dot(Measured(i), Measured(i));
        }

        sorted.Sort();
        _scale = sorted[Count / 2] > 1e-60 ? Math.Sqrt(sorted[Count / 2]) : 1;
        _factor.Clear();
        Array.Clear(_byFeature);
        Array.Clear(_squares);
        for (var i = 0; i < Count; i++)
        {
            Algebra.Mix(Measured(i), 1 / _scale, 0, Measured(i));
            var square = Algebra.Dot(Measured(i), Measured(i));
            Append(Measured(i), (_prior[Term.Misfit] * square * square) + (_prior[Term.Noise] * _noises[i]));
        }
    }

    /// <summary>The negative log likelihood of an output's values, apart from what is the same for all values.</summary>
    public double Surprise(int output)
    {
        var whitened = _whitened.AsSpan(0, Padded(Count));
        _factor.Whiten(Values(output), whitened);
        return 0.5 * Count * Math.Log(Algebra.Dot(whitened, whitened) + 1e-300);
    }

    public void Solve()
    {
        var whitened = _whitened.AsSpan(0, Padded(Count));
        Array.Clear(_weights);
        _linear?.Factor(_measured, Count);
        for (var output = 0; output < _amplitudes.Length; output++)
        {
            if (_linear?.Fit(output, _measured, Values(output)[..Count]) == true)
            {
                Values(output).Clear();
            }

            _factor.Whiten(Values(output), whitened);
            _amplitudes[output] = Math.Sqrt(Algebra.Dot(whitened, whitened) / Count);
            _factor.Finish(whitened, _weights.AsSpan(output * _length, whitened.Length));
        }
    }

    /// <summary>Takes a point as evaluated, with the values that the model expects. That lowers the deviation around it.</summary>
    public void Expect(ReadOnlySpan<double> features)
    {
        if (_factor.Count < _pulls.Length / _stride)
        {
            Measure(features);
            Append(_place, _prior[Term.Noise]);
        }
    }

    /// <summary>Makes this the point of which <see cref="Mean"/>, <see cref="Slope"/> and the properties speak.</summary>
    public void Locate(ReadOnlySpan<double> features)
    {
        Measure(features);
        Covary(_place, _square, _factor.Count);
        var whitened = _whitened.AsSpan(0, Padded(_factor.Count));
        _factor.Whiten(_covariances, whitened);
        Deviation = Math.Sqrt(Math.Max(Variance(_square) - Algebra.Dot(whitened, whitened), 1e-14 * Variance(_square)));
        _isSolved = false;
    }

    public double Mean(int output) =>
        Algebra.Dot(_covariances.AsSpan(0, Padded(Count)), _weights.AsSpan(output * _length)) + (_linear?.At(output, _place) ?? 0);

    /// <summary>The slope by the features of: mean + doubt·<see cref="Deviation"/> + pull·<see cref="Distance"/>².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Slope(int output, double doubt, double pull, Span<double> slope)
    {
        var solved = _solved.AsSpan(0, Padded(_factor.Count));
        if (!_isSolved)
        {
            _factor.Finish(_whitened, solved);
            _isSolved = true;
        }

        var own = Vector512<double>.Zero;
        for (var i = 0; i < solved.Length; i += Width)
        {
            var weight = Load(_weights, (output * _length) + i) - (doubt / Deviation * Load(solved, i));
            Store(weight * ByDot(i), _mixed, i);
            own += weight * BySquare(i);
        }

        Array.Clear(_slope);
        _linear?.Slopes(output).CopyTo(_slope);
        Algebra.AddCombination(_slope, _mixed.AsSpan(0, _factor.Count), _measured);
        var ofVariance = _prior[Term.Linear] + (2 * (_prior[Term.Quadratic] + _prior[Term.Bowl]) * _square);
        var outwards = (2 * Sum(own)) + (doubt / Deviation * ofVariance) + (2 * pull * _scale * _scale);
        Algebra.Mix(_slope, 1, outwards, _place);
        Algebra.Mix(_slope, 1 / _scale, 0, _slope);
        Metric.PullBack(_slope, slope);
    }

    public void Persist(Archive archive)
    {
        Metric.Persist(archive);
        _prior.Persist(archive);
    }

    private Span<double> Measured(int point) => _measured.AsSpan(point * _stride, _stride);

    // The slopes of eight covariances: by the two points' dot product, and by the squared length of the one in question.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<double> ByDot(int i) =>
        Vector512.Create(_prior[Term.Linear]) + (2 * _prior[Term.Quadratic] * Load(_dots, i)) - (2 * Load(_bends, i));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector512<double> BySquare(int i) => (_prior[Term.Bowl] * Load(_squares, i)) + Load(_bends, i);

    private double Variance(double square) => _prior[Term.Constant] + (_prior[Term.Linear] * square)
        + ((_prior[Term.Quadratic] + _prior[Term.Bowl]) * square * square) + _prior[Term.Bumps];

    private void Measure(ReadOnlySpan<double> features)
    {
        features.CopyTo(_offset);
        Algebra.Mix(_offset, 1, -1, _centre);
        Metric.Apply(_offset, _place);
        Algebra.Mix(_place, 1 / _scale, 0, _place);
        _square = Algebra.Dot(_place, _place);
    }

    private void Append(ReadOnlySpan<double> place, double error)
    {
        var (point, square) = (_factor.Count, Algebra.Dot(place, place));
        Covary(place, square, point);
        place.CopyTo(Measured(point));
        _squares[point] = square;
        for (var feature = 0; feature < _features; feature++)
        {
            _byFeature[(feature * _length) + point] = place[feature];
        }

        _factor.Append(_covariances, (Variance(square) * (1 + 1e-12)) + error);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Covary(ReadOnlySpan<double> place, double square, int points)
    {
        var dots = _dots.AsSpan(0, Padded(points));
        dots.Clear();
        Algebra.AddCombination(dots, place[.._features], _byFeature, _length);
        var (one, rate, bumps) = (Vector512<double>.One, 5 / (_prior.Width * _prior.Width), _prior[Term.Bumps]);
        var (constant, linear) = (Vector512.Create(_prior[Term.Constant]), _prior[Term.Linear]);
        var (quadratic, bowl) = (_prior[Term.Quadratic], _prior[Term.Bowl] * square);
        for (var i = 0; i < dots.Length; i += Width)
        {
            var (dot, other) = (Load(dots, i), Load(_squares, i));
            var r = Vector512.Sqrt(rate * Vector512.Abs(other + Vector512.Create(square) - dot - dot));
            var decay = Elementary.Exp(-r);
            var matern = (one + r + (r * r * (1 / 3.0))) * decay;
            Store(matern, _bumps, i);
            Store(-bumps * rate / 6 * (one + r) * decay, _bends, i);
            Store(constant + (linear * dot) + (quadratic * dot * dot) + (bowl * other) + (bumps * matern), _covariances, i);
        }
    }
}
