using ClusterEma.Kernels;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>Chooses the observations that a model is fitted to.</summary>
internal sealed class Neighbourhood(Observations known, Features features)
{
    private readonly int[] _chosen = new int[known.Capacity];
    private readonly (double Key, double Tie, int Index)[] _keys = new (double, double, int)[known.Capacity];
    private readonly double[] _offset = new double[features.Stride];
    private readonly double[] _measured = new double[features.Stride];

    public double Distance(Metric metric, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        a.CopyTo(_offset);
        Algebra.Mix(_offset, 1, -1, b);
        metric.Apply(_offset, _measured);
        return Math.Sqrt(Algebra.Dot(_measured, _measured));
    }

    /// <summary>Those from <paramref name="first"/> on that are nearest to the centre, in that order.</summary>
    public ReadOnlySpan<int> Nearest(Metric metric, int centre, int first, int most, bool withFailed)
    {
        var count = 0;
        for (var index = Math.Min(first, centre); index < known.Count; index++)
        {
            if ((index >= first || index == centre) && (withFailed || !known.Fitness(index).IsFailed))
            {
                _keys[count++] = (Distance(metric, known.Features(index), known.Features(centre)), 0, index);
            }
        }

        _keys.AsSpan(0, count).Sort();
        for (var i = 0; i < count; i++)
        {
            _chosen[i] = _keys[i].Index;
        }

        return _chosen.AsSpan(0, Math.Min(count, most));
    }

    /// <summary>The best ones that have a value, leaving out each that is within <paramref name="gap"/> of a better one.</summary>
    public ReadOnlySpan<int> Apart(double gap, int most)
    {
        var (count, kept) = (0, 0);
        for (var index = 0; index < known.Count; index++)
        {
            if (known.Fitness(index) is { IsFailed: false } fitness)
            {
                _keys[count++] = (fitness.Violation, fitness.Cost, index);
            }
        }

        _keys.AsSpan(0, count).Sort();
        for (var i = 0; i < count && kept < most; i++)
        {
            if (!IsNear(known.Features(_keys[i].Index), _chosen.AsSpan(0, kept), gap))
            {
                _chosen[kept++] = _keys[i].Index;
            }
        }

        return _chosen.AsSpan(0, kept);
    }

    /// <summary>Whether one of these observations is within the gap, with all features counting alike.</summary>
    public bool IsNear(ReadOnlySpan<double> point, ReadOnlySpan<int> others, double gap)
    {
        foreach (var other in others)
        {
            point.CopyTo(_offset);
            Algebra.Mix(_offset, 1, -1, known.Features(other));
            if (Algebra.Dot(_offset, _offset) < gap * gap)
            {
                return true;
            }
        }

        return false;
    }
}
