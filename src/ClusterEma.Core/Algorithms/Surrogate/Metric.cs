using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// How a model measures distance: an offset d has the length |U·d|. It keeps volumes, so it is only a shape. Once it is learnt, a narrow
/// valley in any direction looks like a round bowl.
/// </summary>
internal sealed class Metric
{
    // Added to the diagonal as a part of itself, which keeps the matrix definite in spite of rounding.
    private const double Ridge = 1e-13;

    // The most by which one feature may count more, or less, than the geometric mean of all.
    private const double MostWeight = 1e16;

    private readonly int _size;
    private readonly int _stride;
    private readonly double[] _gram;
    private readonly double[] _transposed;
    private readonly double[] _work;
    private readonly double[] _column;
    private readonly Cholesky _factor;

    public Metric(int size)
    {
        (_size, _stride, _factor) = (size, Lanes.Padded(size), new Cholesky(size));
        (_gram, _transposed, _work) = (new double[size * _stride], new double[size * _stride], new double[size * _stride]);
        _column = new double[_stride];
        Reset([]);
    }

    /// <summary>An entry of UᵀU.</summary>
    public double this[int row, int column] => _gram[(row * _stride) + column];

    /// <summary>Measures each feature in its own unit, or without units all alike.</summary>
    public void Reset(ReadOnlySpan<double> units)
    {
        Array.Clear(_gram);
        for (var i = 0; i < _size; i++)
        {
            _gram[(i * _stride) + i] = units.IsEmpty ? 1 : 1 / (units[i] * units[i]);
        }

        Normalize();
    }

    /// <summary>target = U·offset.</summary>
    public void Apply(ReadOnlySpan<double> offset, Span<double> target)
    {
        target.Clear();
        Algebra.AddCombination(target, offset[.._size], _transposed);
    }

    /// <summary>target = Uᵀ·slope: a slope by the measured offset becomes one by the features.</summary>
    public void PullBack(ReadOnlySpan<double> slope, Span<double> target) => _factor.Apply(slope, target);

    /// <summary>target = U⁻¹·measured.</summary>
    public void Undo(ReadOnlySpan<double> measured, Span<double> target)
    {
        _factor.Apply(measured, target);
        _factor.Solve(target);
    }

    /// <summary>How far a feature can change within the distance 1.</summary>
    public double Reach(int feature)
    {
        Array.Clear(_column);
        _column[feature] = 1;
        _factor.Undo(_column);
        return Math.Sqrt(Algebra.Dot(_column, _column));
    }

    /// <summary>U becomes (I + change)·U·diag(stretches).</summary>
    public void Adapt(ReadOnlySpan<double> change, ReadOnlySpan<double> stretches)
    {
        for (var i = 0; i < _size; i++)
        {
            var column = _work.AsSpan(i * _stride, _stride);
            _transposed.AsSpan(i * _stride, _stride).CopyTo(column);
            Algebra.AddCombination(column, _transposed.AsSpan(i * _stride, _size), change);
            Algebra.Mix(column, stretches[i], 0, column);
        }

        for (var i = 0; i < _size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var entry = Algebra.Dot(_work.AsSpan(i * _stride, _stride), _work.AsSpan(j * _stride, _stride));
                _gram[(i * _stride) + j] = _gram[(j * _stride) + i] = i == j ? entry * (1 + Ridge) : entry;
            }
        }

        Normalize();
    }

    public void Persist(Archive archive)
    {
        archive.Values<double>(_gram);
        if (archive.IsRestoring)
        {
            Factor();
        }
    }

    private void Normalize()
    {
        _factor.Factor(_gram);
        var logVolume = 0.0;
        for (var i = 0; i < _size; i++)
        {
            logVolume += Math.Log(_factor.Rows[(i * _stride) + i]);
        }

        Algebra.Mix(_gram, Math.Exp(-2 * logVolume / _size), 0, _gram);
        for (var i = 0; i < _size; i++)
        {
            if (!double.IsFinite(this[i, i]))
            {
                Reset([]);
                return;
            }

            var back = Math.Sqrt(Math.Clamp(this[i, i], 1 / MostWeight, MostWeight) / this[i, i]);
            for (var j = 0; back != 1 && j < _size; j++)
            {
                _gram[(i * _stride) + j] *= back;
                _gram[(j * _stride) + i] *= back;
            }
        }

        Factor();
    }

    private void Factor()
    {
        _factor.Factor(_gram);
        for (var i = 0; i < _size; i++)
        {
            for (var j = 0; j < _size; j++)
            {
                _transposed[(j * _stride) + i] = _factor.Rows[(i * _stride) + j];
            }
        }
    }
}
