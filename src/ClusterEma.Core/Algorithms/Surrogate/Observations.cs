using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>Every point whose outputs a search knows, each once and in the order in which it learnt them.</summary>
internal sealed class Observations(Box box, Features features, Limits limits, int capacity)
{
    private readonly int _width = limits.Layout.Width;
    private readonly Rows _points = new(box, capacity);
    private readonly double[] _features = new double[capacity * features.Stride];
    private readonly double[] _outputs = new double[capacity * limits.Layout.Width];
    private readonly int[] _calls = new int[capacity];

    // Each point's first coordinate again, side by side, since most of them tell that it is not the one looked for.
    private readonly double[] _firsts = new double[capacity];
    private int _count;
    private int _best = -1;
    private bool _isNoisy;

    public int Count => _count;

    public int Capacity => capacity;

    /// <summary>The first in the ordering, or -1 while none has a value.</summary>
    public int Best => _best;

    /// <summary>Whether another call of a known point tells anything new.</summary>
    public bool IsNoisy { get => _isNoisy; set => _isNoisy = value; }

    public bool HasFailures => _points.Fitness.AsSpan(0, _count).Contains(Model.Fitness.Failed);

    public ReadOnlySpan<double> Point(int index) => _points[index];

    public Span<double> Features(int index) => _features.AsSpan(index * features.Stride, features.Stride);

    public ReadOnlySpan<double> Outputs(int index) => _outputs.AsSpan(index * _width, _width);

    public Fitness Fitness(int index) => _points.Fitness[index];

    /// <summary>The number of calls of which its outputs are the mean.</summary>
    public int Calls(int index) => _calls[index];

    public Evaluated Evaluated(int index) => new([.. Point(index)[..box.Dimension]], [.. Outputs(index)], Fitness(index));

    /// <summary>The place of a point whose variables on a grid are at the middle of their cells, or -1.</summary>
    public int IndexOf(ReadOnlySpan<double> point)
    {
        var (first, tolerance) = (point[0], Tolerance(0));
        for (var index = _count - 1; index >= 0; index--)
        {
            if (Math.Abs(_firsts[index] - first) > tolerance)
            {
                continue;
            }

            var same = 0;
            while (same < box.Dimension && Math.Abs(_points[index][same] - point[same]) <= Tolerance(same))
            {
                same++;
            }

            if (same == box.Dimension)
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>
    /// Returns its place, or -1 where it got no call, finds no room or is known already. Under noise, new calls of a known point go into
    /// its mean.
    /// </summary>
    public int Add(ReadOnlySpan<double> point, ReadOnlySpan<double> outputs, Fitness fitness, int calls = 1, bool isNewCall = true)
    {
        if (_count == capacity || fitness.IsRejected)
        {
            return -1;
        }

        var row = _points[_count];
        for (var i = 0; i < box.Dimension; i++)
        {
            row[i] = box.Snap(i, point[i]);
        }

        if (IndexOf(row) is >= 0 and var index)
        {
            return _isNoisy && isNewCall && !fitness.IsFailed && !Fitness(index).IsFailed ? Merge(index, outputs, fitness, calls) : -1;
        }

        outputs.CopyTo(_outputs.AsSpan(_count * _width));
        features.Encode(row, Features(_count));
        (_points.Fitness[_count], _calls[_count], _firsts[_count]) = (fitness, calls, row[0]);
        _best = fitness.Beats(_best < 0 ? Model.Fitness.Failed : Fitness(_best)) ? _count : _best;
        return _count++;
    }

    /// <summary>Forgets all but these and the best. Returns the new place of each observation, or -1.</summary>
    public int[] Keep(IEnumerable<int> kept)
    {
        var places = Enumerable.Repeat(-1, _count).ToArray();
        _count = 0;
        foreach (var index in kept.Append(_best).Where(index => index >= 0).Distinct().Order())
        {
            _points.Set(_count, _points[index], Fitness(index));
            Features(index).CopyTo(Features(_count));
            Outputs(index).CopyTo(_outputs.AsSpan(_count * _width));
            (_calls[_count], _firsts[_count], places[index]) = (_calls[index], _firsts[index], _count);
            _count++;
        }

        _best = _best < 0 ? -1 : places[_best];
        return places;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _count);
        archive.Value(ref _best);
        archive.Value(ref _isNoisy);
        _points.Persist(archive, _count);
        archive.Values(_outputs.AsSpan(0, _count * _width));
        archive.Values(_calls.AsSpan(0, _count));
        for (var index = 0; archive.IsRestoring && index < _count; index++)
        {
            features.Encode(_points[index], Features(index));
            _firsts[index] = _points[index][0];
        }
    }

    // Near 0 a logarithm has finer steps than the value that it stands for.
    private double Tolerance(int variable) => 5e-16 * Math.Min(1, box.Width(variable));

    private int Merge(int index, ReadOnlySpan<double> outputs, Fitness fitness, int calls)
    {
        var part = (double)calls / (_calls[index] += calls);
        var mean = _outputs.AsSpan(index * _width, _width);
        for (var i = 0; i < _width; i++)
        {
            mean[i] += part * (outputs[i] - mean[i]);
        }

        _points.Fitness[index] = new(Fitness(index).Cost + (part * (fitness.Cost - Fitness(index).Cost)), limits.ViolationIn(mean));
        for (var other = 0; other < _count; other++)
        {
            _best = Fitness(other).Beats(Fitness(_best)) ? other : _best;
        }

        return index;
    }
}
