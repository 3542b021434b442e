using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// The mathematics of sequential quadratic programming (Nocedal and Wright 2006, chapter 18), in parts of each variable's range: slopes
/// of the cost and the constraints, a damped BFGS estimate of the Lagrangian's curvature, and an ℓ₁ merit function. A reading is a cost
/// followed by the constraints' numbers and the equalities' sizes.
/// </summary>
internal sealed class LocalModel
{
    // The solution aims this far inside an inequality, in parts of the box, so that rounding leaves it feasible.
    private const double Margin = 2e-12;

    // A constraint with a smaller slope is flat here. No step can mend it, so breaking it costs more than anything can gain.
    private const double Flat = 1e-150;
    private const double Prohibitive = 1e30;
    private const double NearlyProhibitive = 1e29;

    private readonly Limits _limits;
    private readonly int _size;
    private readonly int _stride;

    // An equality is two rows, one for each side of a band within its tolerance.
    private readonly (int Reading, double Sign, double Band)[] _rows;
    private readonly QuadraticProgram _program;
    private readonly double[] _hessian;
    private readonly double[] _slopes;
    private readonly double[] _oldSlope;
    private readonly double[] _multipliers;
    private readonly double[] _meritWeights;
    private readonly double[] _gradient;
    private readonly double[] _normals;
    private readonly double[] _norms;
    private readonly double[] _offsets;
    private readonly double[] _change;
    private readonly double[] _product;
    private int _updates;

    public LocalModel(int size, Limits limits)
    {
        (_limits, _size, _stride) = (limits, size, Lanes.Padded(size));
        _rows = [.. limits.IsEquality.SelectMany((isEquality, i) =>
            isEquality ? [(i + 1, 1, limits.Tolerance / 2), (i + 1, -1, limits.Tolerance / 2)] : new[] { (i + 1, 1.0, 0.0) })];
        var (rows, readings) = (_rows.Length, limits.Layout.FirstSize);
        _program = new QuadraticProgram(size, rows);
        (_hessian, _slopes, _normals) = (new double[size * _stride], new double[readings * _stride], new double[rows * _stride]);
        (_multipliers, _meritWeights, _norms, _offsets) = (new double[rows], new double[rows], new double[rows], new double[rows]);
        (_oldSlope, _gradient, _change, _product) = (new double[_stride], new double[_stride], new double[_stride], new double[_stride]);
    }

    public Span<double> Slope(int reading) => _slopes.AsSpan(reading * _stride, _stride);

    /// <summary>Forgets the curvature.</summary>
    public void Reset()
    {
        _updates = 0;
        Array.Clear(_meritWeights);
    }

    /// <summary>Begins with this curvature, a matrix of padded rows, in place of one that follows from the first slopes.</summary>
    public void Assume(ReadOnlySpan<double> curvature)
    {
        Reset();
        curvature.CopyTo(_hessian);
        _updates = 1;
    }

    /// <summary>Takes in new slopes, measured after <paramref name="moved"/>, which is empty where the point is the same.</summary>
    public void Absorb(ReadOnlySpan<double> moved)
    {
        if (_updates == 0)
        {
            // A first step of a tenth of the box.
            SetDiagonal(Math.Max(10 * Math.Sqrt(Algebra.Dot(Slope(0), Slope(0))), 1e-100));
            _updates = 1;
        }
        else if (!moved.IsEmpty)
        {
            UpdateCurvature(moved);
        }
    }

    /// <summary>
    /// The step within the bounds that the model likes best. Given the reading after <paramref name="tried"/>, it is that step with the
    /// constraints' curvature corrected (section 15.6).
    /// </summary>
    public void FindStep(ReadOnlySpan<double> reading, ReadOnlySpan<double> tried, double[] lower, double[] upper, Span<double> step)
    {
        Slope(0).CopyTo(_gradient);
        for (var row = 0; row < _rows.Length; row++)
        {
            var normal = _normals.AsSpan(row * _stride, _stride);
            var slope = Slope(_rows[row].Reading);
            _norms[row] = Math.Sqrt(Algebra.Dot(slope, slope));
            var inverse = _norms[row] > Flat ? 1 / _norms[row] : 0;
            normal.Clear();
            Algebra.Mix(normal, 1, _rows[row].Sign * inverse, slope);
            var offset = inverse == 0 ? -1 : (Excess(row, reading) * inverse) - (tried.IsEmpty ? 0 : Algebra.Dot(normal, tried));
            _offsets[row] = Math.Clamp(offset, -1e3, 1e3);
        }

        _program.Solve(_hessian, _gradient, _normals, _offsets, lower, upper, step);
        if (tried.IsEmpty)
        {
            for (var row = 0; row < _rows.Length; row++)
            {
                // Powell's rule, with a floor so that a constraint that the model thought idle is not broken for free.
                _multipliers[row] = _norms[row] > Flat ? _program.Multipliers[row] / _norms[row] : 0;
                var floor = _norms[row] > Flat ? 0.01 * Math.Sqrt(Algebra.Dot(_gradient, _gradient)) / _norms[row] : Prohibitive;
                var needed = (2 * _multipliers[row]) + floor;
                _meritWeights[row] = Math.Max(needed, (_meritWeights[row] > NearlyProhibitive ? 0 : _meritWeights[row] + needed) / 2);
            }

            LagrangianSlope(_oldSlope);
        }
    }

    /// <summary>What the merit function charges for a unit by which a constraint is broken.</summary>
    public double MeritWeight(int constraint)
    {
        var weight = 0.0;
        for (var row = 0; row < _rows.Length; row++)
        {
            weight = _rows[row].Reading == constraint + 1 ? Math.Max(weight, _meritWeights[row]) : weight;
        }

        return weight;
    }

    public double Merit(ReadOnlySpan<double> reading)
    {
        var merit = reading[0];
        for (var row = 0; row < _rows.Length; row++)
        {
            merit += _meritWeights[row] * Math.Max(0, Excess(row, reading));
        }

        return double.IsFinite(merit) ? merit : double.PositiveInfinity;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _updates);
        Array.ForEach([_hessian, _slopes, _oldSlope, _multipliers, _meritWeights, _norms], numbers => archive.Values<double>(numbers));
    }

    private double Excess(int row, ReadOnlySpan<double> reading)
    {
        var (at, sign, band) = _rows[row];
        return (sign * reading[at]) + (band > 0 ? -band * _limits.SizeIn(reading, at - 1) : Margin * _norms[row]);
    }

    private void LagrangianSlope(Span<double> target)
    {
        Slope(0).CopyTo(target);
        for (var row = 0; row < _rows.Length; row++)
        {
            Algebra.Mix(target, 1, _rows[row].Sign * _multipliers[row], Slope(_rows[row].Reading));
        }
    }

    private void SetDiagonal(double curvature)
    {
        Array.Clear(_hessian);
        for (var i = 0; i < _size; i++)
        {
            _hessian[(i * _stride) + i] = curvature;
        }
    }

    // Procedure 18.2, after scaling the whole estimate down where it is stiffer along the step than the function is (Al-Baali 1998).
    private void UpdateCurvature(ReadOnlySpan<double> moved)
    {
        LagrangianSlope(_change);
        Algebra.Mix(_change, 1, -1, _oldSlope);
        Array.Clear(_product);
        Algebra.AddCombination(_product, moved[.._size], _hessian);
        var (expected, measured) = (Algebra.Dot(moved, _product), Algebra.Dot(moved, _change));
        if (!(expected > 0) || !double.IsFinite(expected + measured))
        {
            return;
        }

        if (measured > 0 && measured < expected)
        {
            var scale = Math.Max(measured / expected, _updates == 1 ? 1e-3 : 0.3);
            Algebra.Mix(_hessian, scale, 0, _hessian);
            Algebra.Mix(_product, scale, 0, _product);
            expected *= scale;
        }

        if (measured < 0.2 * expected)
        {
            var share = 0.8 * expected / (expected - measured);
            Algebra.Mix(_change, share, 1 - share, _product);
            measured = 0.2 * expected;
        }

        for (var i = 0; i < _size; i++)
        {
            Algebra.Mix(_hessian.AsSpan(i * _stride, _stride), 1, _change[i] / measured, _change);
            Algebra.Mix(_hessian.AsSpan(i * _stride, _stride), 1, -_product[i] / expected, _product);
        }

        _updates++;
    }
}
