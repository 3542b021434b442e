using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Algorithms.Surrogate;

// With the covariance matrix K and a = K⁻¹y/amplitude, the log likelihood's slope by anything in K is half the sum of
// (aaᵀ − K⁻¹) times K's own slope, entry by entry. Each fit takes one short step along it, so earlier lessons fade slowly.
internal sealed partial class GaussianProcess
{
    // The longest steps of the metric: in any direction, once there are so many points, and along the features.
    private const double Turn = 0.25;
    private const double PointsPerFeature = 6;
    private const double Stretch = 0.5;

    // The slope by each point's measured offset, and from it the changes of the metric: in any direction, and along each feature.
    private readonly double[] _pulls;
    private readonly double[] _change;
    private readonly double[] _stretches;

    /// <summary>Makes the prior and the metric suit the fit's values better. The fit must then be made again.</summary>
    /// <param name="says">How much each output counts. They add up to 1, and are 0 for an output without amplitude.</param>
    /// <param name="rate">The length of the metric's step, as a multiple of the usual.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Learn(ReadOnlySpan<double> says, double rate)
    {
        Span<double> used = stackalloc double[Prior.Terms], expected = stackalloc double[Prior.Terms];
        used.Clear();
        expected.Clear();
        var (length, widthSlope) = (Padded(Count), 0.0);
        Span<double> outer = _solved.AsSpan(0, length), inverse = _whitened.AsSpan(0, length);
        for (var i = 0; i < Count; i++)
        {
            outer.Clear();
            for (var output = 0; output < says.Length; output++)
            {
                if (says[output] > 0)
                {
                    var weights = _weights.AsSpan(output * _length);
                    Algebra.Mix(outer, 1, says[output] * weights[i] / (_amplitudes[output] * _amplitudes[output]), weights);
                }
            }

            _factor.InverseRow(i, inverse);
            Covary(Measured(i), _squares[i], Count);
            AddTerms(i, outer, used);
            AddTerms(i, inverse, expected);
            Vector512<double> own = default, byWidth = default;
            for (var j = 0; j < length; j += Width)
            {
                var weight = Load(outer, j) - Load(inverse, j);
                Store(weight * ByDot(j), _mixed, j);
                own += weight * BySquare(j);
                byWidth -= weight * Load(_bends, j) * (Load(_squares, j) + Vector512.Create(_squares[i]) - (2 * Load(_dots, j)));
            }

            widthSlope += Sum(byWidth);
            _mixed[i] += 2 * Sum(own);
            var pull = _pulls.AsSpan(i * _stride, _stride);
            pull.Clear();
            Algebra.AddCombination(pull, _mixed.AsSpan(0, Count), _measured);
        }

        _prior.Learn(used, expected, widthSlope);
        AdaptMetric(rate);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTerms(int point, ReadOnlySpan<double> row, Span<double> sums)
    {
        Vector512<double> constant = default, linear = default, quadratic = default, bowl = default, bumps = default;
        for (var j = 0; j < row.Length; j += Width)
        {
            var (entry, dot) = (Load(row, j), Load(_dots, j));
            constant += entry;
            linear += entry * dot;
            quadratic += entry * dot * dot;
            bowl += entry * Load(_squares, j);
            bumps += entry * Load(_bumps, j);
        }

        sums[(int)Term.Constant] += Sum(constant);
        sums[(int)Term.Linear] += Sum(linear);
        sums[(int)Term.Quadratic] += Sum(quadratic);
        sums[(int)Term.Bowl] += Sum(bowl) * _squares[point];
        sums[(int)Term.Bumps] += Sum(bumps);
        sums[(int)Term.Misfit] += row[point] * _squares[point] * _squares[point];
        sums[(int)Term.Noise] += row[point] * _noises[point];
    }

    private void AdaptMetric(double rate)
    {
        var mean = 0.0;
        for (var feature = 0; feature < _features; feature++)
        {
            var row = _change.AsSpan(feature * _stride, _stride);
            row.Clear();
            Algebra.AddCombination(row, _byFeature.AsSpan(feature * _length, Count), _pulls);
            mean += row[feature] / _features;
        }

        Array.Clear(_stretches);
        for (var i = 0; i < Count; i++)
        {
            Metric.PullBack(_pulls.AsSpan(i * _stride, _stride), _slope);
            Scales.Multiply(_slope, _offsets.AsSpan(i * _stride, _stride), _slope);
            Algebra.Mix(_stretches, 1, 1 / _scale, _slope);
        }

        // The volume stays. Stretching one feature turns a slanted valley, so such a step is shortened by how slanted it is.
        var stretching = 0.0;
        for (var feature = 0; feature < _features; feature++)
        {
            var slant = Metric[feature, feature] * Math.Pow(Metric.Reach(feature), 2);
            _change[(feature * _stride) + feature] -= mean;
            _stretches[feature] = (_stretches[feature] - mean) / slant;
            stretching += _stretches[feature] * _stretches[feature] * slant;
        }

        var turning = Math.Sqrt(Algebra.Dot(_change, _change));
        if (!double.IsFinite(turning + stretching))
        {
            return;
        }

        // A few points say more about each feature's scale than about directions.
        var readiness = Math.Min(1, Math.Pow(Count / (PointsPerFeature * _features), 2));
        Algebra.Mix(_change, rate * readiness * Turn / (turning + (2 * _features)), 0, _change);
        var step = rate * Stretch / (Math.Sqrt(stretching) + (2 * Math.Sqrt(_features)));
        for (var feature = 0; feature < _features; feature++)
        {
            _stretches[feature] = Math.Exp(step * _stretches[feature]);
        }

        Metric.Adapt(_change, _stretches);
    }
}
