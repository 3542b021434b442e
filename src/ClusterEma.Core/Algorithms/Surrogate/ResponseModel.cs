using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Predicts the cost (output 0) and the constraints from some observations. Each output is in units of its <see cref="Spread"/> there,
/// and the cost counts from the lowest. A constraint that is checked first needs no prediction, and is left at 0.
/// </summary>
internal sealed class ResponseModel(Observations known, Features features, AlgorithmSetup setup, int most, int mostExpected)
{
    // In spreads. A cost above it is a penalty or a blunder, whose size says nothing.
    private const double MostCost = 1e4;

    // Beyond so many times its spread a constraint counts by its logarithm, so that one wild value cannot spoil the fit near 0.
    private const double LinearRange = 1000;

    private readonly Warp _warp = new();
    private readonly int[] _points = new int[most];
    private readonly double[] _costs = new double[Lanes.Padded(most)];
    private readonly double[] _numbers = new double[Lanes.Padded(most)];
    private readonly double[] _spreads = new double[1 + setup.Limits.Count];
    private readonly double[] _says = new double[1 + setup.Limits.Count];
    private int _count;

    public GaussianProcess Process { get; } = new(features.Count, most + mostExpected, 1 + setup.Limits.Count);

    /// <summary>The most observations that it takes.</summary>
    public int Most => most;

    public ReadOnlySpan<int> Points => _points.AsSpan(0, _count);

    /// <summary>Whether all its observations have the same cost.</summary>
    public bool IsFlat { get; private set; }

    public double Spread(int output) => _spreads[output];

    public void Reset(ReadOnlySpan<double> units)
    {
        Process.Reset(units);
        _warp.Reset();
    }

    /// <summary>Fits the points after so many <paramref name="lessons"/>, in each of which its prior and metric learn from them.</summary>
    public void Fit(ReadOnlySpan<int> points, int centre, int lessons, double rate)
    {
        points.CopyTo(_points);
        _count = points.Length;
        ScaleCosts();

        // With constraints or noise, the lowest cost is not where the search is heading.
        var followsCosts = setup.Limits.Count == 0 && !known.IsNoisy;
        if (!followsCosts)
        {
            _warp.Reset();
        }

        for (var lesson = 0; lesson <= lessons; lesson++)
        {
            Process.Begin(known.Features(centre));
            for (var i = 0; i < _count; i++)
            {
                Process.Add(known.Features(_points[i]), known.Calls(_points[i]));
            }

            Process.Factor();
            if (followsCosts && _count > 2.5 * features.Count)
            {
                _warp.Learn(_costs, Process);
            }

            _warp.Apply(_costs, _count, Process.Values(0));
            for (var constraint = 0; constraint < setup.Limits.Count; constraint++)
            {
                ScaleConstraint(1 + constraint);
            }

            Process.Solve();
            if (lesson < lessons && ShareSays())
            {
                Process.Learn(_says, rate);
            }
        }
    }

    public void Persist(Archive archive)
    {
        Process.Persist(archive);
        _warp.Persist(archive);
    }

    // The median, or the first number above it that is not 0.
    private static double Typical(Span<double> sizes)
    {
        sizes.Sort();
        var at = sizes[(sizes.Length / 2)..].IndexOfAnyExcept(0);
        return at < 0 ? 0 : Math.Clamp(sizes[(sizes.Length / 2) + at], 1e-300, double.MaxValue);
    }

    private void ScaleCosts()
    {
        var lowest = double.PositiveInfinity;
        foreach (var point in Points)
        {
            lowest = Math.Min(lowest, known.Fitness(point).Cost);
        }

        Array.Clear(_costs);
        for (var i = 0; i < _count; i++)
        {
            _numbers[i] = _costs[i] = known.Fitness(_points[i]).Cost - lowest;
        }

        var spread = Typical(_numbers.AsSpan(0, _count));
        (IsFlat, _spreads[0]) = (spread == 0, spread == 0 ? 1 : spread);
        for (var i = 0; i < _count; i++)
        {
            _costs[i] = Math.Min(_costs[i] / _spreads[0], MostCost);
        }
    }

    private void ScaleConstraint(int output)
    {
        var values = Process.Values(output);
        if (setup.Precheck is not null && setup.Limits.IsPrechecked[output - 1])
        {
            _spreads[output] = 1;
            return;
        }

        for (var i = 0; i < _count; i++)
        {
            _numbers[i] = Math.Abs(values[i] = known.Outputs(_points[i])[output]);
        }

        _spreads[output] = Typical(_numbers.AsSpan(0, _count)) is > 0 and var spread ? spread : 1;
        for (var i = 0; i < _count; i++)
        {
            var size = Math.Min(Math.Abs(values[i]) / _spreads[output], 1e300);
            values[i] = Math.CopySign(size <= LinearRange ? size : LinearRange * (1 + Math.Log(size / LinearRange)), values[i]);
        }
    }

    // An output that is fitted exactly would drown the others, so each counts by how hard it is to fit. False where none varies.
    private bool ShareSays()
    {
        var sum = 0.0;
        for (var output = 0; output < _says.Length; output++)
        {
            var amplitude = Process.Amplitude(output);
            sum += _says[output] = amplitude > 1e-100 && double.IsFinite(amplitude) ? amplitude : 0;
        }

        for (var output = 0; sum > 0 && output < _says.Length; output++)
        {
            _says[output] /= sum;
        }

        return sum > 0;
    }
}
