using ClusterEma.Kernels;
using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Descent;

/// <summary>The sizes of differences where outputs are exact, as parts of a variable's value or at least of its range.</summary>
internal readonly record struct Differences(double Forward, double Central, double LeastPartOfRange);

/// <summary>
/// Measures slopes by finite differences, in parts of each variable's range and in as many batches as that takes. It first measures the
/// <see cref="NoiseFloor"/>. Above a floor the differences are central, and each is sized so that its curvature stands well out of the
/// floor. A difference whose call fails is made again with another size.
/// </summary>
internal sealed class SlopeMeter
{
    private const int MostTries = 4;
    private const double SteepestSlope = 1e100;

    // Above a floor: the sizes of differences as parts of the range, and the multiple of the floor that a second difference should be.
    private const double FirstSize = 1e-3;
    private const double LargestSize = 0.05;
    private const double Clearance = 300;

    // Rounding to significant digits falls with the cost, so the floor is measured again when the cost has fallen by this factor.
    private const double Fall = 30;

    private readonly AlgorithmSetup _setup;
    private readonly Box _box;
    private readonly int[] _free;
    private readonly Differences _exact;
    private readonly NoiseFloor _floor;
    private readonly int _outputs;
    private readonly int _stride;
    private readonly double[] _slopes;
    private readonly double[] _sizes;
    private readonly byte[] _tries;

    // The variables from _next to _end have yet to be looked at in this pass. A later pass is for those that failed.
    private int _next;
    private int _end;
    private int _pass;
    private bool _hasFailures;
    private bool _isCentral;
    private double _floorMeasuredAt = double.NaN;

    /// <param name="setup">The problem.</param>
    /// <param name="free">The variables that it measures, in the order of their slopes.</param>
    /// <param name="exact">The differences without a floor.</param>
    public SlopeMeter(AlgorithmSetup setup, int[] free, Differences exact)
    {
        (_setup, _box, _free, _exact, _floor) = (setup, setup.Box, free, exact, new NoiseFloor(setup, free));
        (_outputs, _stride) = (setup.Limits.Layout.FirstSize, Lanes.Padded(free.Length));
        (_slopes, _tries, _sizes) = (new double[_outputs * _stride], new byte[free.Length], [.. free.Select(_ => FirstSize)]);
    }

    public bool IsCentral
    {
        get => _isCentral || _floor.IsRough;
        set => _isCentral = value;
    }

    /// <summary>A change of the cost that is smaller than this may be rounding or noise.</summary>
    public double Floor => _floor[0];

    /// <summary>Whether the batch under way holds first differences, and not a floor's line or second tries.</summary>
    public bool IsWholePass => !_floor.IsMeasuring && _pass == 0;

    public bool IsAtStart => _next == 0 && _pass == 0;

    public int PerPass => PerVariable * _free.Length;

    private int PerVariable => IsCentral ? 2 : 1;

    /// <summary>Output 0 is the cost, and the constraints follow.</summary>
    public Span<double> Slope(int output) => _slopes.AsSpan(output * _stride, _stride);

    /// <summary>Begins to measure at a point with this cost.</summary>
    public void Begin(double cost)
    {
        Rewind();
        var change = Math.Abs(cost / _floorMeasuredAt);
        if (double.IsNaN(_floorMeasuredAt) || (_floor.IsRough && change is < 1 / Fall or > Fall))
        {
            _floor.Begin();
            _floorMeasuredAt = cost;
        }
    }

    /// <summary>Fills the first rows of the trials, which must have at least 8, and returns how many.</summary>
    public int Propose(Span<double> point, Rows trials, Generator random)
    {
        if (_floor.IsMeasuring)
        {
            _floor.Propose(point, trials, random);
            return NoiseFloor.Points;
        }

        return AddDifferences(point, trials, 0);
    }

    /// <summary>
    /// Fills the rows from the first on with the <see cref="PerPass"/> differences that a measurement at this point would begin with.
    /// Only between two measurements.
    /// </summary>
    public void ProposeAhead(Span<double> point, Rows trials, int first)
    {
        Rewind();
        AddDifferences(point, trials, first);
    }

    /// <summary>Returns whether all slopes are measured. The reading is the point's cost, followed by its constraints.</summary>
    public bool Learn(
        ReadOnlySpan<double> point, ReadOnlySpan<double> reading, Rows trials, ReadOnlySpan<Fitness> fitness, in Outputs answers)
    {
        if (_floor.IsMeasuring)
        {
            _floor.Learn(fitness, answers);
            return false;
        }

        for (var row = 0; _next < _end; _next++)
        {
            if (_tries[_next] != _pass)
            {
                continue;
            }

            var (i, far, clearance) = (_free[_next], row + PerVariable - 1, 0.0);
            var (a, b) = ((trials[row][i] - point[i]) / _box.Width(i), (trials[far][i] - point[i]) / _box.Width(i));
            for (var output = 0; output < _outputs; output++)
            {
                var overA = ((output == 0 ? fitness[row].Cost : answers.Row(row)[output]) - reading[output]) / a;
                var overB = ((output == 0 ? fitness[far].Cost : answers.Row(far)[output]) - reading[output]) / b;

                // The slope of the parabola through the three points; a failed neighbour leaves the other, or no slope.
                var slope = ((overA * b) - (overB * a)) / (b - a);
                slope = double.IsFinite(slope) ? slope : double.IsFinite(overA) ? overA : double.IsFinite(overB) ? overB : 0;
                Slope(output)[_next] = Math.Clamp(slope, -SteepestSlope, SteepestSlope);
                clearance = _floor[output] > 0 ? Math.Max(clearance, Math.Abs((overA - overB) * a) / _floor[output]) : clearance;
            }

            if (_floor.IsRough && double.IsFinite(clearance))
            {
                _sizes[_next] = Math.Clamp(_sizes[_next] * Math.Clamp(Math.Sqrt(Clearance / clearance), 0.1, 4), 1e-9, LargestSize);
            }

            // One side is nearly as good as two, unless the difference is large.
            var (one, other) = (fitness[row].IsFailed, fitness[far].IsFailed);
            var hasFailed = _floor.IsRough ? one || other : one && other;
            (_tries[_next], _hasFailures) = ((byte)(hasFailed ? _pass + 1 : MostTries), _hasFailures || hasFailed);
            row += PerVariable;
        }

        SkipMeasured();
        if (_next == _free.Length && _hasFailures && ++_pass < MostTries)
        {
            (_next, _hasFailures) = (0, false);
            SkipMeasured();
        }

        return _next == _free.Length;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _next);
        archive.Value(ref _end);
        archive.Value(ref _pass);
        archive.Value(ref _hasFailures);
        archive.Value(ref _isCentral);
        archive.Value(ref _floorMeasuredAt);
        archive.Values<double>(_slopes);
        archive.Values<double>(_sizes);
        archive.Values<byte>(_tries);
        _floor.Persist(archive);
    }

    private void Rewind()
    {
        (_next, _pass, _hasFailures) = (0, 0, false);
        Array.Clear(_tries);
    }

    // Returns the row after the last.
    private int AddDifferences(Span<double> point, Rows trials, int row)
    {
        for (_end = _next; _end < _free.Length && row + PerVariable <= trials.Size; _end++)
        {
            for (var side = 0; side < PerVariable && _tries[_end] == _pass; side++, row++)
            {
                var i = _free[_end];
                point.CopyTo(trials[row]);
                trials[row][i] = _box.Clamp(i, point[i] + Difference(point, _end, second: side > 0));
            }
        }

        return row;
    }

    private void SkipMeasured()
    {
        while (_next < _free.Length && _tries[_next] != _pass)
        {
            _next++;
        }
    }

    // Towards the roomier side first, and after a failure to the other. The second point is opposite, or at a bound twice as far.
    private double Difference(Span<double> point, int variable, bool second)
    {
        var i = _free[variable];
        var magnitude = Math.Max(Math.Abs(point[i]), _exact.LeastPartOfRange * _box.Width(i));
        var size = _floor.IsRough ? _sizes[variable] * _box.Width(i) : (_isCentral ? _exact.Central : _exact.Forward) * magnitude;
        size = Math.Min(0.2 * _box.Width(i), size) * (1 - (0.1 * _pass));
        var first = _box.Upper[i] - point[i] >= point[i] - _box.Lower[i] == (_pass % 2 == 0) ? size : -size;
        first = IsOpen(point, i, first) || !IsOpen(point, i, -first) ? first : -first;
        return !second ? first : IsOpen(point, i, -first) ? -first : 2 * first;
    }

    // Whether the point gets a value with one coordinate moved.
    private bool IsOpen(Span<double> point, int i, double move)
    {
        var at = point[i];
        point[i] = at + move;
        var isOpen = _box.Clamp(i, point[i]) == point[i] && _setup.Precheck?.Reject(point) is null;
        point[i] = at;
        return isOpen;
    }
}
