using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Evolution;

/// <summary>The covariance of CMA-ES's search distribution: C = AAᵀ, where a step is y = Az for a standard normal z.</summary>
internal abstract class Covariance
{
    /// <summary>Whether rounding has made the matrix unusable.</summary>
    public abstract bool IsDegenerate { get; }

    public abstract void Shape(ReadOnlySpan<double> z, Span<double> y);

    /// <summary>Replaces y by its z.</summary>
    public abstract void Unshape(Span<double> y);

    /// <summary>C = keep·C + Σ weights[k]·steps[k]·steps[k]ᵀ.</summary>
    public abstract void Update(double keep, ReadOnlySpan<double> weights, ReadOnlySpan<double> steps);

    public abstract void Persist(Archive archive);
}

/// <summary>
/// Every correlation, at quadratic cost. A is the Cholesky factor, which needs no eigendecomposition (Krause et al. 2016).
/// </summary>
internal sealed class FullCovariance : Covariance
{
    private readonly int _size;
    private readonly int _stride;
    private readonly double[] _matrix;
    private readonly double[] _column;
    private readonly Cholesky _factor;
    private double _unfactored;
    private bool _isDegenerate;

    public FullCovariance(int size, int mostSteps)
    {
        (_size, _stride) = (size, Lanes.Padded(size));
        (_matrix, _column, _factor) = (new double[size * _stride], new double[mostSteps], new Cholesky(size));
        for (var i = 0; i < size; i++)
        {
            _matrix[(i * _stride) + i] = _factor.Rows[(i * _stride) + i] = 1;
        }
    }

    public override bool IsDegenerate => _isDegenerate;

    public override void Shape(ReadOnlySpan<double> z, Span<double> y) => _factor.Apply(z, y);

    public override void Unshape(Span<double> y) => _factor.Undo(y);

    public override void Update(double keep, ReadOnlySpan<double> weights, ReadOnlySpan<double> steps)
    {
        Algebra.Mix(_matrix, keep, 0, _matrix);
        for (var i = 0; i < _size; i++)
        {
            for (var k = 0; k < weights.Length; k++)
            {
                _column[k] = weights[k] * steps[(k * _stride) + i];
            }

            Algebra.AddCombination(_matrix.AsSpan(i * _stride, _stride), _column.AsSpan(0, weights.Length), steps);
        }

        // Factoring is cubic, so it waits until the matrix has changed noticeably.
        foreach (var weight in weights)
        {
            _unfactored += Math.Max(0, weight);
        }

        if (_unfactored * _size > 0.5)
        {
            (_isDegenerate, _unfactored) = (!_factor.Factor(_matrix), 0);
        }
    }

    public override void Persist(Archive archive)
    {
        archive.Values<double>(_matrix);
        archive.Values<double>(_factor.Rows);
        archive.Value(ref _unfactored);
        archive.Value(ref _isDegenerate);
    }
}

/// <summary>A scale for each coordinate, at linear cost: sep-CMA-ES (Ros and Hansen 2008).</summary>
internal sealed class DiagonalCovariance(int size) : Covariance
{
    private readonly double[] _deviations = [.. Enumerable.Repeat(1.0, Lanes.Padded(size))];

    public override bool IsDegenerate => false;

    public override void Shape(ReadOnlySpan<double> z, Span<double> y) => Scales.Multiply(z, _deviations, y);

    public override void Unshape(Span<double> y) => Scales.Divide(y, _deviations, y);

    public override void Update(double keep, ReadOnlySpan<double> weights, ReadOnlySpan<double> steps) =>
        Scales.MixSquares(_deviations, keep, weights, steps);

    public override void Persist(Archive archive) => archive.Values<double>(_deviations);
}
