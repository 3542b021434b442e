using ClusterEma.Algorithms.Descent;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Rates points by the lower confidence bound of their cost, and descends on that rating within the predicted constraints. A reading is
/// that bound, the constraints, and the prediction of failure as one more constraint.
/// </summary>
internal sealed class Acquisition
{
    private const int MostSteps = 20;
    private const double LeastGain = 1e-5;

    // How far inside it aims: of an inequality, in standard deviations; and of the edge between failing (1) and working (-1).
    private const double Cautious = 0.5;
    private const double FailureMargin = 0.2;

    private readonly Box _box;
    private readonly Features _features;
    private readonly Limits _limits;
    private readonly FailureModel _failures;
    private readonly Precheck? _precheck;
    private readonly LocalModel _descent;
    private readonly double[] _encoded;
    private readonly double[] _slope;
    private readonly double[] _reading;
    private readonly double[] _other;
    private readonly double[] _curvature;

    // For each variable. The descent's unit is how far the variable can move within the radius, or 0 where it stays.
    private readonly double[] _units;
    private readonly double[] _lower;
    private readonly double[] _upper;
    private readonly double[] _step;
    private readonly double[] _bend;
    private readonly double[] _moved;
    private readonly double[] _trial;
    private double _stiffness;

    public Acquisition(AlgorithmSetup setup, Features features, FailureModel failures)
    {
        var (box, limits) = (setup.Box, setup.Limits);
        (_box, _features, _limits, _failures, _precheck) = (box, features, limits, failures, setup.Precheck);
        Constraint[] rows = [.. limits.IsEquality.Append(false).Select(isEquality => new Constraint("", isEquality))];
        _descent = new LocalModel(box.Dimension, new Limits(rows, tolerance: 1e-9));
        (_encoded, _slope) = (new double[features.Stride], new double[features.Stride]);
        (_reading, _other, _curvature) = (new double[1 + rows.Length], new double[1 + rows.Length], new double[box.Dimension * box.Stride]);
        (_units, _lower, _upper) = (new double[box.Stride], new double[box.Stride], new double[box.Stride]);
        (_step, _bend, _moved, _trial) = (new double[box.Stride], new double[box.Stride], new double[box.Stride], new double[box.Stride]);
    }

    /// <summary>What the last descent found a constraint's excess to cost, both in the model's units.</summary>
    public double Price(int constraint) => _descent.MeritWeight(constraint);

    /// <summary>The bound as the cost, and by how much the point is expected to break the constraints. It never counts as failed.</summary>
    public Fitness Rate(in Question question, ReadOnlySpan<double> point)
    {
        _stiffness = 0;
        Read(question, point, _reading);
        var violation = Math.Max(0, _reading[^1]);
        for (var constraint = 0; constraint < _limits.Count; constraint++)
        {
            violation += _limits.IsEquality[constraint] ? Math.Abs(_reading[1 + constraint]) : Math.Max(0, _reading[1 + constraint]);
        }

        return double.IsFinite(_reading[0] + violation) ? new(_reading[0], violation) : new(double.MaxValue, double.MaxValue);
    }

    /// <summary>Moves the point downhill. It ends about within the radius.</summary>
    /// <param name="question">What is asked.</param>
    /// <param name="point">Where it begins and ends.</param>
    /// <param name="range">By how much ratings differ within the radius.</param>
    /// <param name="withGrids">Whether ordered variables on a grid move too, and so leave it.</param>
    public void Descend(in Question question, Span<double> point, double range, bool withGrids)
    {
        Prepare(question, range, withGrids);
        Read(question, point, _reading);
        var gained = 0.0;
        for (var count = 0; count < MostSteps && MeasureSlopes(question, point); count++)
        {
            _descent.Absorb(count == 0 || question.IsRepair ? [] : _moved);
            _descent.FindStep(_reading, [], _lower, _upper, _step);
            Array.Clear(_bend);
            var gain = Try(question, point, 1);
            if (!(gain > 0) && _limits.Count > 0 && double.IsFinite(gain))
            {
                // A good step can leave a curved constraint and look bad, so the line is bent back towards it.
                _descent.FindStep(_other, _step, _lower, _upper, _bend);
                Algebra.Mix(_bend, 1, -1, _step);
                gain = Try(question, point, 1);
            }

            for (var length = 0.3; length > 1e-3 && !(gain > 0); length *= 0.3)
            {
                gain = Try(question, point, length);
            }

            if (!(gain > 0))
            {
                return;
            }

            _trial.CopyTo(point);
            _other.CopyTo(_reading, 0);
            if (gain < LeastGain * (gained += gain))
            {
                return;
            }
        }
    }

    // Where all costs are equal the model has no amplitude, and the place that it knows least about is best.
    private static double Doubt(in Question question) =>
        question.Model.IsFlat ? -1 : -question.Optimism * question.Model.Process.Amplitude(0);

    private static double Overreach(in Question question) =>
        Math.Max(0, Math.Pow(question.Model.Process.Distance / question.Radius, 2) - 1);

    // An inequality is aimed at from inside, by the model's uncertainty, so that most points are feasible.
    private double Caution(in Question question, int constraint) =>
        _limits.IsEquality[constraint] ? 0 : Cautious * question.Model.Process.Amplitude(1 + constraint);

    private bool IsExact(int constraint) => _precheck is not null && _limits.IsPrechecked[constraint];

    private void Prepare(in Question question, double range, bool withGrids)
    {
        var (metric, n) = (question.Model.Process.Metric, _box.Dimension);
        for (var i = 0; i < n; i++)
        {
            var stays = _features.IsChoice(i) || (_box.Step(i) > 0 && !withGrids);
            _units[i] = stays ? 0 : Math.Min(1, question.Radius * metric.Reach(_features.Of(i)));
        }

        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
            {
                var product = _units[i] / question.Radius * (_units[j] / question.Radius) * metric[_features.Of(i), _features.Of(j)];
                _curvature[(i * _box.Stride) + j] = 2 * range * (i == j && _units[i] == 0 ? 1 : product);
            }
        }

        _stiffness = 3 * range;
        _descent.Assume(_curvature);
    }

    private void Read(in Question question, ReadOnlySpan<double> point, Span<double> reading)
    {
        var process = question.Model.Process;
        _features.Encode(point, _encoded);
        process.Locate(_encoded);
        reading[0] = question.IsRepair
            ? 0
            : process.Mean(0) + (Doubt(question) * process.Deviation) + (_stiffness * Math.Pow(Overreach(question), 2));
        _precheck?.Reject(point);
        for (var constraint = 0; constraint < _limits.Count; constraint++)
        {
            reading[1 + constraint] = IsExact(constraint)
                ? _precheck!.Excess(constraint)
                : process.Mean(1 + constraint) + (Caution(question, constraint) * process.Deviation);
        }

        _failures.Process?.Locate(_encoded);
        reading[^1] = (_failures.Process?.Mean(0) + FailureMargin) ?? -1;
    }

    // Of the point that was read last. False where they are not finite.
    private bool MeasureSlopes(in Question question, ReadOnlySpan<double> point)
    {
        var (process, sum) = (question.Model.Process, 0.0);
        for (var output = 0; output < _reading.Length; output++)
        {
            Array.Clear(_slope);
            if (output == 0 && question.IsRepair)
            {
                // Without a slope the descent would see no reason to weigh the constraints.
                _slope[0] = 1e-6 / question.Radius;
            }
            else if (output == 0)
            {
                process.Slope(0, Doubt(question), 2 * _stiffness * Overreach(question) / (question.Radius * question.Radius), _slope);
            }
            else if (output <= _limits.Count)
            {
                process.Slope(output, Caution(question, output - 1), 0, _slope);
            }
            else
            {
                _failures.Process?.Slope(0, 0, 0, _slope);
            }

            for (var i = 0; i < _box.Dimension; i++)
            {
                sum += Math.Abs(_descent.Slope(output)[i] = _slope[_features.Of(i)] * _units[i]);
            }
        }

        for (var i = 0; i < _box.Dimension; i++)
        {
            MeasureExactSlopes(point, i);
            var (unit, edge) = (_units[i] * _box.Width(i), _box.Step(i) / 2);
            _lower[i] = unit > 0 ? Math.Clamp((_failures.Lower[i] + edge - point[i]) / unit, -2, 0) : -1;
            _upper[i] = unit > 0 ? Math.Clamp((_failures.Upper[i] - edge - point[i]) / unit, 0, 2) : 1;
        }

        return sum < 1e100;
    }

    private void MeasureExactSlopes(ReadOnlySpan<double> point, int i)
    {
        if (_precheck is null || _units[i] == 0)
        {
            return;
        }

        var size = Math.Max(_box.Step(i), 1e-8 * Math.Min(_box.Width(i), Math.Max(Math.Abs(point[i]), 100 * _units[i] * _box.Width(i))));
        point.CopyTo(_trial);
        _trial[i] += _box.Upper[i] - point[i] > point[i] - _box.Lower[i] ? size : -size;
        _precheck.Reject(_trial);
        var moved = (_trial[i] - point[i]) / (_units[i] * _box.Width(i));
        for (var constraint = 0; constraint < _limits.Count && moved != 0; constraint++)
        {
            ref var slope = ref _descent.Slope(1 + constraint)[i];
            slope = IsExact(constraint) ? (_precheck.Excess(constraint) - _reading[1 + constraint]) / moved : slope;
        }
    }

    // Reads the point so far along the step, and returns what it gains.
    private double Try(in Question question, ReadOnlySpan<double> point, double length)
    {
        for (var i = 0; i < _box.Dimension; i++)
        {
            // The descent stays just inside a bound, so a variable that is all but there is put on it.
            var unit = _units[i] * _box.Width(i);
            var x = _box.Clamp(i, point[i] + (length * (_step[i] + (length * _bend[i])) * unit));
            _trial[i] = x - _box.Lower[i] < 1e-9 * unit ? _box.Lower[i] : _box.Upper[i] - x < 1e-9 * unit ? _box.Upper[i] : x;
            _moved[i] = unit > 0 ? (_trial[i] - point[i]) / unit : 0;
        }

        Read(question, _trial, _other);
        return _descent.Merit(_reading) - _descent.Merit(_other);
    }
}
