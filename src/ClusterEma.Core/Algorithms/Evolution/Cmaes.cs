using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Evolution;

/// <summary>The settings of one start of CMA-ES. The population falls from the first size to the last over the horizon.</summary>
internal sealed record CmaStart(int FirstSamples, int LastSamples, double Step, bool IsDiagonal)
{
    public const int LargestFull = 160;

    /// <summary>Whether it goes on although its samples look no better, as they soon do under noise.</summary>
    public bool IsPatient { get; init; }

    public static int DefaultSamples(int dimension) => 4 + (int)(3 * Math.Log(dimension));
}

/// <summary>
/// One start of active CMA-ES, with the equation numbers of Hansen's tutorial (2016). It searches the box as a unit cube. A sample outside
/// is mirrored at the bound and then treated as an injected solution (Hansen 2011).
/// </summary>
internal sealed class Cmaes : Algorithm
{
    private const int MostFlatGenerations = 5;

    private readonly CmaStart _start;
    private readonly CmaRates _rates;
    private readonly Covariance _covariance;
    private readonly Rows _samples;
    private readonly double[] _mean;
    private readonly double[] _stepPath;

    // Row 0 is the covariance path, so that one combination makes the rank-one and the rank-μ update.
    private readonly double[] _steps;
    private readonly double[] _normals;
    private readonly double[] _weights;
    private readonly double[] _scratch;
    private readonly bool[] _mirrored;
    private readonly int[] _ranks;
    private readonly bool _isNoisy;
    private Evaluated? _centre;
    private double _sigma;
    private int _count;
    private int _generation;
    private int _lastProgress;
    private int _flatGenerations;
    private Fitness _best = Fitness.Failed;
    private Fitness _bestMedian = Fitness.Failed;

    public Cmaes(AlgorithmSetup setup, CmaStart start)
        : base(setup)
    {
        var (most, stride) = (start.FirstSamples, Box.Stride);
        (_start, _sigma, _count, _isNoisy) = (start, start.Step, most, setup.IsNoisy);
        _rates = new CmaRates(Box.Dimension, most, start.IsDiagonal);
        _covariance = start.IsDiagonal ? new DiagonalCovariance(Box.Dimension) : new FullCovariance(Box.Dimension, most + 1);
        (_mean, _stepPath, _scratch) = (new double[stride], new double[stride], new double[stride]);
        (_samples, _steps, _normals) = (new Rows(Box, most), new double[(most + 1) * stride], new double[most * stride]);
        (_weights, _mirrored, _ranks) = (new double[most + 1], new bool[most], new int[most]);
        _samples.Scatter(0, Random);
        CentreOn(setup.Start is { } from ? from.Point : _samples[0]);
    }

    public override Points Asked => _samples.First(_count);

    public override bool IsFinished =>
        _covariance.IsDegenerate || _flatGenerations >= MostFlatGenerations || _sigma is not (> 1e-100 and < 1e100)
        || (_generation - _lastProgress > Patience && !_start.IsPatient);

    /// <summary>The mean averages over many samples, so under noise it is better than the one that looked best.</summary>
    public override Evaluated? Recommended => _centre;

    // The generations that may pass without a better median.
    private double Patience => 60 + (30.0 * Box.Dimension / _count) + (0.2 * _generation);

    /// <summary>CMA-ES has no population, so a migrant can only move its mean, if it beats every sample so far.</summary>
    public override void Welcome(Evaluated migrant)
    {
        if (migrant.Fitness.Beats(_best))
        {
            _best = migrant.Fitness;
            var distance = CentreOn(migrant.Point);
            _sigma = Math.Clamp(0.1 * distance, 0.1 * _sigma, _sigma);
        }
    }

    public override void Persist(Archive archive)
    {
        base.Persist(archive);
        archive.Value(ref _sigma);
        archive.Value(ref _count);
        archive.Value(ref _generation);
        archive.Value(ref _lastProgress);
        archive.Value(ref _flatGenerations);
        archive.Value(ref _best);
        archive.Value(ref _bestMedian);
        archive.Values<double>(_mean);
        archive.Values<double>(_stepPath);
        archive.Values(_steps.AsSpan(0, (_count + 1) * Box.Stride));
        archive.Values(_normals.AsSpan(0, _count * Box.Stride));
        archive.Values<bool>(_mirrored);
        _samples.Persist(archive, _count);
        _covariance.Persist(archive);
        if (_isNoisy)
        {
            archive.Optional(ref _centre, Evaluated.Persist);
        }
    }

    protected override void Propose()
    {
        var extra = (int)((_start.FirstSamples - _start.LastSamples) * Math.Pow(1 - Progress, 1.5));
        _count = Math.Min(_start.FirstSamples, _start.LastSamples + (Math.Max(0, extra) & -Lanes.Width));
        Gaussians.Fill(_normals.AsSpan(0, _count * Box.Stride), Random);
        for (var k = 0; k < _count; k++)
        {
            // Eqs. 38 to 40. Under noise the first sample is the mean itself, so that it can be the answer.
            Normal(k)[(_isNoisy && k == 0 ? 0 : Box.Dimension)..].Clear();
            _covariance.Shape(Normal(k), Step(k));
            _mirrored[k] = Scales.Place(_mean, _sigma, Step(k), Box.Lower, Box.Upper, _samples[k]);
        }
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        var ranks = Rank(fitness);
        if (_isNoisy && fitness[0].IsFeasible)
        {
            _centre = new([.. Asked[0]], [.. Answers.Row(0)], fitness[0]);
        }

        _rates.Resize(_count);
        var (rates, n) = (_rates, Box.Dimension);
        var weights = _weights.AsSpan(1, _count);
        for (var rank = 0; rank < _count; rank++)
        {
            weights[ranks[rank]] = Math.Max(0, rates.Weights[rank]);
            if (rank < rates.Parents && _mirrored[ranks[rank]])
            {
                Inject(ranks[rank]);
            }
        }

        // Eq. 43: the path of the mean, multiplied by the inverse of the covariance's factor.
        var stepGain = Math.Sqrt(rates.StepPath * (2 - rates.StepPath) * rates.Effective);
        Algebra.Mix(_stepPath, 1 - rates.StepPath, stepGain, Combine(weights, _normals));
        var length = Math.Sqrt(Algebra.Dot(_stepPath, _stepPath));
        _generation++;
        var unbiased = length / Math.Sqrt(1 - Math.Pow(1 - rates.StepPath, 2 * _generation));
        var isSteady = unbiased < (1.4 + (2.0 / (n + 1))) * rates.ExpectedLength;

        // Eqs. 41, 42 and 45: the mean and its path.
        var shift = Combine(weights, _steps.AsSpan(Box.Stride));
        var pathVariance = rates.CovariancePath * (2 - rates.CovariancePath);
        Algebra.Mix(_mean, 1, _sigma, shift);
        var pathGain = isSteady ? Math.Sqrt(pathVariance * rates.Effective) : 0;
        Algebra.Mix(_steps.AsSpan(0, Box.Stride), 1 - rates.CovariancePath, pathGain, shift);

        // Eqs. 46 and 47: the covariance. A mirrored sample was not drawn from it, so it gets no negative weight.
        var sum = 0.0;
        for (var rank = 0; rank < _count; rank++)
        {
            var (k, weight) = (ranks[rank], rates.Weights[rank]);
            weight = weight < 0 && _mirrored[k] ? 0 : weight;
            sum += weight;
            weights[k] = rates.RankMu * (weight >= 0 ? weight : weight * n / Math.Max(1e-300, Algebra.Dot(Normal(k), Normal(k))));
        }

        _weights[0] = rates.RankOne;
        var keep = 1 + (rates.RankOne * (isSteady ? 0 : pathVariance)) - rates.RankOne - (rates.RankMu * sum);
        _covariance.Update(keep, _weights.AsSpan(0, _count + 1), _steps);

        // Eq. 44: the step size.
        _sigma *= Math.Exp(Math.Min(1, rates.StepPath / rates.Damping * ((length / rates.ExpectedLength) - 1)));
    }

    // Returns the root mean square of the move.
    private double CentreOn(ReadOnlySpan<double> point)
    {
        var squares = 0.0;
        for (var i = 0; i < Box.Dimension; i++)
        {
            var place = (point[i] - Box.Lower[i]) / Box.Width(i);
            (squares, _mean[i]) = (squares + ((place - _mean[i]) * (place - _mean[i])), place);
        }

        return Math.Sqrt(squares / Box.Dimension);
    }

    private Span<double> Normal(int sample) => _normals.AsSpan(sample * Box.Stride, Box.Stride);

    private Span<double> Step(int sample) => _steps.AsSpan((sample + 1) * Box.Stride, Box.Stride);

    private double[] Combine(ReadOnlySpan<double> weights, ReadOnlySpan<double> rows)
    {
        Array.Clear(_scratch);
        Algebra.AddCombination(_scratch, weights, rows);
        return _scratch;
    }

    private Span<int> Rank(ReadOnlySpan<Fitness> fitness)
    {
        var ranks = _ranks.AsSpan(0, _count);
        for (var k = 0; k < _count; k++)
        {
            (_samples.Fitness[k], ranks[k]) = (fitness[k], k);
        }

        _samples.Sort(ranks);
        _best = fitness[ranks[0]].Beats(_best) ? fitness[ranks[0]] : _best;
        var median = fitness[ranks[_count / 2]];
        (_bestMedian, _lastProgress) = median.Beats(_bestMedian) ? (median, _generation) : (_bestMedian, _lastProgress);
        _flatGenerations = _samples.HaveConverged(ranks) ? _flatGenerations + 1 : 0;
        return ranks;
    }

    // Finds the z of a mirrored step, and shortens both where that is longer than a sample could be.
    private void Inject(int sample)
    {
        var n = Box.Dimension;
        Step(sample).CopyTo(Normal(sample));
        _covariance.Unshape(Normal(sample));
        var excess = Math.Sqrt(Algebra.Dot(Normal(sample), Normal(sample))) / (Math.Sqrt(n) + (2.0 * n / (n + 2)));
        if (excess > 1)
        {
            Algebra.Mix(Normal(sample), 1 / excess, 0, Normal(sample));
            Algebra.Mix(Step(sample), 1 / excess, 0, Step(sample));
        }
    }
}
