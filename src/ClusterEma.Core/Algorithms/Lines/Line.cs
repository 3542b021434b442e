using ClusterEma.State;

namespace ClusterEma.Algorithms.Lines;

/// <summary>
/// The search along one variable. It scans the range at even distances, and fits a parabola for the trend beneath any ripples. Then it
/// descends by small parabolas, from the bottom of the trend and from the best sample. Places are parts of the range, and costs are
/// relative to that at the start.
/// </summary>
internal sealed class Line
{
    /// <summary>Two samples and the bottom of their parabola.</summary>
    public const int FewestSamples = 3;
    public const int MostSamples = 40;

    private const double ScanShare = 0.6;

    // Parts of the spread of the costs: the misfit below which the line is a parabola, and the gain that is not worth a sample.
    private const double Exact = 1e-7;
    private const double LeastGain = 3e-5;

    private readonly double[] _places = new double[MostSamples + 1];
    private readonly double[] _costs = new double[MostSamples + 1];
    private Stage _stage = Stage.Done;
    private int _count;
    private int _most;
    private int _focus;

    private enum Stage
    {
        Scan,
        FromTrend,
        FromBest,
        Done,
    }

    public bool IsDone => _stage == Stage.Done;

    /// <summary>The place that it wants evaluated next.</summary>
    public double Wanted => _places[_count];

    public (double Place, double Cost) Best => (_places[Lowest], _costs[Lowest]);

    private int Lowest
    {
        get
        {
            var lowest = 0;
            for (var sample = 1; sample < _count; sample++)
            {
                lowest = _costs[sample] < _costs[lowest] ? sample : lowest;
            }

            return lowest;
        }
    }

    // The samples of the scan, with the start.
    private int Scanned => Math.Max(FewestSamples, (int)(ScanShare * _most) + 1);

    public void Begin(double place, int samples)
    {
        (_places[0], _costs[0], _count, _most, _stage) = (place, 0, 1, samples, Stage.Scan);
        _places[1] = ScanPlace();
    }

    /// <summary>Takes the cost at <see cref="Wanted"/>. A failed call ends the search.</summary>
    public void Learn(double cost)
    {
        _costs[_count] = cost;
        _count += double.IsFinite(cost) ? 1 : 0;
        if (double.IsFinite(cost) && _count <= _most && Next() is { } place)
        {
            _places[_count] = place;
        }
        else
        {
            _stage = Stage.Done;
        }
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _stage);
        archive.Value(ref _count);
        archive.Value(ref _most);
        archive.Value(ref _focus);
        archive.Values<double>(_places);
        archive.Values<double>(_costs);
    }

    private double? Next()
    {
        if (_stage == Stage.Scan)
        {
            // The fourth sample shows whether three were enough.
            var (bottom, misfit) = _count == 4 || _count == Scanned ? Trend() : (0, double.NaN);
            var isParabola = _count == 4 && misfit <= Exact * Spread();
            if (!isParabola && _count < Scanned)
            {
                return ScanPlace();
            }

            (_stage, _most, _focus) = (Stage.FromTrend, isParabola ? _count : _most, Array.IndexOf(_places, bottom, 0, _count));
            if (_focus < 0)
            {
                _focus = _count;
                return bottom;
            }
        }

        var place = Descend();
        if (place is null && _stage == Stage.FromTrend && _focus != Lowest)
        {
            (_stage, _focus) = (Stage.FromBest, Lowest);
            place = Descend();
        }

        return place;
    }

    // The scan goes round the range from the start. Its first three samples lie far apart.
    private double ScanPlace()
    {
        var (steps, step) = (Scanned, _count);
        if (steps >= 8)
        {
            var quarter = steps / 4;
            var rest = _count - 3;
            step = _count <= 3 ? _count * quarter : rest + Math.Min(3, (rest - 1) / (quarter - 1));
        }

        return (_places[0] + ((double)step / steps)) % 1;
    }

    private double Spread()
    {
        var highest = 0.0;
        foreach (var cost in _costs.AsSpan(0, _count))
        {
            highest = Math.Max(highest, cost);
        }

        return highest - Best.Cost;
    }

    // The least-squares parabola, by orthogonal polynomials: where it is lowest within the range, and its distance from the last sample.
    private (double Bottom, double Misfit) Trend()
    {
        double mean = 0, level = 0, second = 0, third = 0, slope = 0, bend = 0, weight = 0;
        for (var i = 0; i < _count; i++)
        {
            (mean, level) = (mean + (_places[i] / _count), level + (_costs[i] / _count));
        }

        for (var i = 0; i < _count; i++)
        {
            var u = _places[i] - mean;
            (second, third, slope) = (second + (u * u), third + (u * u * u), slope + (u * _costs[i]));
        }

        double Curve(double u) => (u * (u - (third / second))) - (second / _count);
        for (var i = 0; i < _count; i++)
        {
            var curve = Curve(_places[i] - mean);
            (bend, weight) = (bend + (curve * _costs[i]), weight + (curve * curve));
        }

        (slope, bend) = (slope / second, bend / weight);
        double At(double place) => level + (slope * (place - mean)) + (bend * Curve(place - mean));
        var bottom = bend > 0 ? Math.Clamp(mean + (((third / second) - (slope / bend)) / 2), 0, 1) : At(0) < At(1) ? 0 : 1;
        return (bottom, Math.Abs(At(_places[_count - 1]) - _costs[_count - 1]));
    }

    // The next sample on the way down from the focus, or null at the bottom.
    private double? Descend()
    {
        var step = 0.25 / Scanned;
        while (true)
        {
            var (left, right, at) = (Neighbour(-1), Neighbour(1), _places[_focus]);
            var (isLeftNear, isRightNear) = (left >= 0 && at - _places[left] < 2 * step, right >= 0 && _places[right] - at < 2 * step);
            var (leftCost, rightCost) = (isLeftNear ? _costs[left] : double.MaxValue, isRightNear ? _costs[right] : double.MaxValue);
            if (Math.Min(leftCost, rightCost) < _costs[_focus])
            {
                _focus = leftCost < rightCost ? left : right;
            }
            else if ((!isLeftNear && at > 0) || (!isRightNear && at < 1))
            {
                return !isLeftNear && at > 0 ? Math.Max(0, at - step) : Math.Min(1, at + step);
            }
            else
            {
                return isLeftNear && isRightNear ? Vertex(left, right) : null;
            }
        }
    }

    private int Neighbour(int side)
    {
        var nearest = -1;
        for (var i = 0; i < _count; i++)
        {
            var isNearer = nearest < 0 || side * _places[i] < side * _places[nearest];
            nearest = side * _places[i] > side * _places[_focus] && isNearer ? i : nearest;
        }

        return nearest;
    }

    private double? Vertex(int left, int right)
    {
        var (a, b) = (_places[left] - _places[_focus], _places[right] - _places[_focus]);
        var (overA, overB) = ((_costs[left] - _costs[_focus]) / a, (_costs[right] - _costs[_focus]) / b);
        var bend = (overB - overA) / (b - a);
        var move = ((bend * a) - overA) / (2 * bend);
        return bend * move * move > LeastGain * Spread() ? _places[_focus] + move : null;
    }
}
