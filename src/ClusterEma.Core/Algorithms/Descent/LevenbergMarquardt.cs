using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>
/// One descent on a sum of squares (Levenberg 1944, Marquardt 1963), with variables scaled as in Moré 1978 and the damping rule of
/// Nielsen 1999. A step that a curved valley spoils is tried once more, bent by what it showed of the curvature. It sees bounds but no
/// constraints, and holds variables on grids where they are.
/// </summary>
internal sealed class LevenbergMarquardt : Algorithm
{
    // A step that measures slopes changes the residuals by at least so many of their last digits. For that it may grow to a part of its
    // variable's size, or of its range.
    private const double LeastDigits = 30;
    private const double LongestOfSize = 0.5;
    private const double LongestOfRange = 0.15;

    // The steps that measure slopes, as parts of the variables' sizes. A program may round its output, so there they begin long, and
    // each shorter one takes over when the descent has stopped.
    private static readonly double[] Exact = [1e-7];
    private static readonly double[] MaybeRounded = [1e-2, 1e-4, 1e-7];

    private readonly double[] _steps;
    private readonly RoundingMeter _rounding;
    private readonly OutputLayout _layout;
    private readonly int[] _free;
    private readonly int _length;
    private readonly int _stride;
    private readonly Rows _batch;
    private readonly Rows _reached;
    private readonly Cholesky _factor;

    // At the point reached: the residuals, a row of their slopes for each free variable, and the products of those rows.
    private readonly double[] _residuals;
    private readonly double[] _slopes;
    private readonly double[] _products;
    private readonly double[] _gradient;
    private readonly double[] _scales;
    private readonly double[] _step;
    private readonly double[] _matrix;
    private readonly double[] _trial;
    private Phase _phase = Phase.Done;
    private double _sum;
    private double _damping;
    private double _growth;
    private double _expected;
    private int _precision;
    private int _slowSteps;

    public LevenbergMarquardt(AlgorithmSetup setup)
        : base(setup)
    {
        (_steps, _layout) = (setup.IsCostly ? MaybeRounded : Exact, setup.Limits.Layout);
        _rounding = new(setup.IsCostly ? _layout.Residuals : 0);
        _free = [.. Enumerable.Range(0, Box.Dimension).Where(i => Box.Step(i) == 0)];
        (_length, _stride) = (Lanes.Padded(_layout.Residuals), Lanes.Padded(_free.Length));
        (_batch, _reached, _factor) = (new Rows(Box, _free.Length), new Rows(Box, 1), new Cholesky(_free.Length));
        (_residuals, _trial, _slopes) = (new double[_length], new double[_length], new double[_free.Length * _length]);
        (_products, _matrix) = (new double[_free.Length * _stride], new double[_free.Length * _stride]);
        (_gradient, _scales, _step) = (new double[_stride], new double[_stride], new double[_stride]);
    }

    private enum Phase
    {
        Start,
        Slopes,
        Step,
        BentStep,
        Done,
    }

    public override Points Asked => _batch.First(_phase == Phase.Slopes ? _free.Length : 1);

    public override bool IsFinished => _phase == Phase.Done;

    public ReadOnlySpan<double> Reached => _reached[0];

    /// <summary>The sum of squares at <see cref="Reached"/>; infinite where the start failed.</summary>
    public double Sum => _sum;

    /// <summary>
    /// The user's value of a variable without a bound, in which a model is simpler than in its coordinate. Else the coordinate.
    /// </summary>
    public static double ValueOf(Box box, int i, double coordinate) =>
        box.OpenRanges.GetValueOrDefault(i)?.Decode(coordinate) ?? coordinate;

    public static double CoordinateOf(Box box, int i, double value) =>
        box.Clamp(i, box.OpenRanges.GetValueOrDefault(i) is { } open && !double.IsNaN(value) ? open.Encode(value) : value);

    /// <summary>
    /// Whether the step that waits would only reach this sum again. Both may be 0 but for rounding. A model often has mirror images of
    /// its optimum, and the user wants the first that was found, which is the one near their start.
    /// </summary>
    public bool WouldTie(double sum)
    {
        var model = 0.0;
        for (var k = 0; k < _free.Length; k++)
        {
            model += _scales[k] * Math.Abs(Value(Reached, k));
        }

        return _phase == Phase.Step && double.IsFinite(sum)
            && Math.Abs(_sum - _expected - sum) <= (1e-7 * sum) + (sum <= 1e-24 * model * model ? 1e-16 * model * model : 0);
    }

    public void StartAt(ReadOnlySpan<double> point)
    {
        point.CopyTo(_batch[0]);
        (_phase, _sum, _precision) = (Phase.Start, double.PositiveInfinity, 0);
        Array.Clear(_scales);
        _rounding.Clear();
    }

    public override void Welcome(Evaluated migrant)
    {
    }

    public override void Persist(Archive archive)
    {
        archive.Value(ref _phase);
        archive.Value(ref _sum);
        archive.Value(ref _damping);
        archive.Value(ref _growth);
        archive.Value(ref _expected);
        archive.Value(ref _precision);
        archive.Value(ref _slowSteps);
        _rounding.Persist(archive);
        _batch.Persist(archive);
        _reached.Persist(archive);
        Array.ForEach([_residuals, _slopes, _products, _gradient, _scales, _step, _factor.Rows], numbers =>
            archive.Values<double>(numbers));
    }

    // Each answer has prepared the next points.
    protected override void Propose()
    {
    }

    protected override void Learn(ReadOnlySpan<Fitness> fitness)
    {
        if (_phase == Phase.Slopes)
        {
            TakeSlopes(fitness);
            PrepareStep();
            return;
        }

        var sum = Read(fitness, 0, _trial);
        var gain = _sum - sum;
        if (_phase != Phase.Start && double.IsFinite(sum))
        {
            _rounding.Observe(_residuals, _trial);
        }

        if (_phase == Phase.Step && gain <= 0 && double.IsFinite(sum) && PrepareBentStep())
        {
            return;
        }

        if (gain > 0)
        {
            Accept(sum, gain);
        }
        else if (_phase == Phase.Start)
        {
            _phase = Phase.Done;
        }
        else
        {
            (_damping, _growth) = (_damping * _growth, 2 * _growth);
            PrepareStep();
        }
    }

    private Span<double> SlopesOf(int k) => _slopes.AsSpan(k * _length, _length);

    private double Value(ReadOnlySpan<double> point, int k) => ValueOf(Box, _free[k], point[_free[k]]);

    private double Read(ReadOnlySpan<Fitness> fitness, int row, Span<double> residuals)
    {
        Answers.Residuals(row).CopyTo(residuals);
        return double.IsFinite(fitness[row].Cost) && Algebra.Dot(residuals, residuals) is < double.PositiveInfinity and var sum
            ? sum
            : double.PositiveInfinity;
    }

    private void Accept(double sum, double gain)
    {
        var surplus = (2 * Math.Min(1, gain / _expected)) - 1;
        _damping = _phase == Phase.Start ? 1e-2 : Math.Max(1e-18, _damping * Math.Max(0.1, 1 - (surplus * surplus * surplus)));
        _slowSteps = gain < Math.Max(1e-12, Math.Pow(_steps[_precision], 2)) * sum ? _slowSteps + 1 : 0;
        (_sum, _growth) = (sum, 4);
        _trial.CopyTo(_residuals, 0);
        _batch[0].CopyTo(_reached[0]);
        if (_slowSteps >= 2 || sum == 0)
        {
            Refine();
        }
        else
        {
            PrepareSlopes();
        }
    }

    private void Refine()
    {
        (_phase, _slowSteps, _damping, _growth) = (Phase.Done, 0, Math.Min(_damping, 1e-4), 4);
        if (_precision + 1 < _steps.Length && _sum > 0)
        {
            _precision++;
            PrepareSlopes();
        }
    }

    // A variable near 0 has no size of its own. It gets the change that would move the residuals by their own length.
    private void PrepareSlopes()
    {
        _phase = Phase.Slopes;
        var visible = LeastDigits * _rounding.Length;
        for (var k = 0; k < _free.Length; k++)
        {
            var (i, value) = (_free[k], Value(Reached, k));
            var most = Box.OpenRanges.GetValueOrDefault(i)?.Unit ?? Box.Width(i) / 100;
            var least = _scales[k] > 0 ? Math.Min(Math.Sqrt(_sum) / _scales[k], most) : value == 0 ? Math.Min(1, most) : 0;
            var step = Math.Min(
                _steps[_precision] * Math.Max(Math.Abs(value), least), Box.OpenRanges.ContainsKey(i) ? double.MaxValue : most);
            if (visible > 0)
            {
                var longest = Box.OpenRanges.ContainsKey(i)
                    ? LongestOfSize * Math.Max(Math.Abs(value), _scales[k] > 0 ? least : most)
                    : LongestOfRange * Box.Width(i);
                step = Math.Max(step, Math.Min(visible / _scales[k], longest));
            }

            Reached.CopyTo(_batch[k]);
            _batch[k][i] = CoordinateOf(Box, i, value + step) is var above && above < Box.Upper[i]
                ? above
                : CoordinateOf(Box, i, value - step);
        }
    }

    private void TakeSlopes(ReadOnlySpan<Fitness> fitness)
    {
        for (var k = 0; k < _free.Length; k++)
        {
            var slopes = SlopesOf(k);
            var (sum, step) = (Read(fitness, k, slopes), Value(_batch[k], k) - Value(Reached, k));
            if (double.IsFinite(sum))
            {
                _rounding.Observe(_residuals, slopes);
            }

            Algebra.Mix(slopes, 1, -1, _residuals);
            Algebra.Mix(slopes, 1 / step, 0, _residuals);
            if (!double.IsFinite(sum + Algebra.Dot(slopes, slopes)))
            {
                slopes.Clear();
            }

            _gradient[k] = Algebra.Dot(slopes, _residuals);
            for (var other = 0; other <= k; other++)
            {
                _products[(k * _stride) + other] = _products[(other * _stride) + k] = Algebra.Dot(slopes, SlopesOf(other));
            }

            // A scale falls only slowly, so that a variable which has lost its effect does not run away.
            _scales[k] = Math.Max(_scales[k] / 2, Math.Sqrt(_products[(k * _stride) + k]));
        }
    }

    private bool IsHeld(int k) =>
        _scales[k] == 0 || Reached[_free[k]] == (_gradient[k] > 0 ? Box.Lower[_free[k]] : Box.Upper[_free[k]]);

    private void PrepareStep()
    {
        for (var k = 0; k < _free.Length; k++)
        {
            for (var other = 0; other < _free.Length; other++)
            {
                _matrix[(k * _stride) + other] = IsHeld(k) || IsHeld(other)
                    ? 0
                    : _products[(k * _stride) + other] / _scales[k] / _scales[other];
            }

            _matrix[(k * _stride) + k] += _damping;
        }

        _factor.Factor(_matrix);
        _gradient.CopyTo(_step, 0);
        Solve(_step);
        Place();
        _expected = 0;
        for (var k = 0; k < _free.Length; k++)
        {
            _expected -= _step[k] * ((2 * _gradient[k]) + Algebra.Dot(_products.AsSpan(k * _stride, _stride), _step));
        }

        // A step that a bound has cut short may promise nothing, and still be worth a call after more damping.
        _phase = Phase.Step;
        if (_batch[0].SequenceEqual(Reached) || !(Math.Abs(_expected) > Math.Max(1e-15, 0.01 * Math.Pow(_steps[_precision], 2)) * _sum))
        {
            Refine();
        }
    }

    // What the slopes did not foresee is, to second order, the same for a step nearby. The bend makes up for it.
    private bool PrepareBentStep()
    {
        Span<double> bend = stackalloc double[_stride];
        var (bendSize, stepSize) = (0.0, 0.0);
        for (var k = 0; k < _free.Length; k++)
        {
            bend[k] = Algebra.Dot(SlopesOf(k), _trial) - _gradient[k] - Algebra.Dot(_products.AsSpan(k * _stride, _stride), _step);
        }

        Solve(bend);
        for (var k = 0; k < _free.Length; k++)
        {
            (bendSize, stepSize) = (bendSize + Math.Pow(bend[k] * _scales[k], 2), stepSize + Math.Pow(_step[k] * _scales[k], 2));
        }

        if (!(bendSize < stepSize / 2))
        {
            return false;
        }

        Algebra.Mix(_step, 1, 1, bend);
        Place();
        _phase = Phase.BentStep;
        return true;
    }

    // Replaces a gradient by the damped step against it.
    private void Solve(Span<double> gradient)
    {
        for (var k = 0; k < _free.Length; k++)
        {
            gradient[k] = IsHeld(k) ? 0 : -gradient[k] / _scales[k];
        }

        _factor.Solve(gradient);
        for (var k = 0; k < _free.Length; k++)
        {
            gradient[k] = IsHeld(k) || !double.IsFinite(gradient[k] / _scales[k]) ? 0 : gradient[k] / _scales[k];
        }
    }

    // Puts the step's end into the batch, and shortens the step to what the bounds have left of it.
    private void Place()
    {
        Reached.CopyTo(_batch[0]);
        for (var k = 0; k < _free.Length; k++)
        {
            _batch[0][_free[k]] = _step[k] == 0 ? Reached[_free[k]] : CoordinateOf(Box, _free[k], Value(Reached, k) + _step[k]);
            _step[k] = Value(_batch[0], k) - Value(Reached, k);
        }
    }
}
