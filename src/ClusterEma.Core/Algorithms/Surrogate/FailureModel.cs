using ClusterEma.Model;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// Predicts where calls fail. Many fail exactly on a bound, as a logarithm does at 0, so such a bound is only approached. For the others a
/// process learns the edge of the region that fails, and takes failures that strike anywhere for noise.
/// </summary>
internal sealed class FailureModel(Box box, Observations known, Features features, int most)
{
    // The part of the centre's distance that is kept from a bound on which no call has worked.
    private const double Clearance = 0.1;
    private const double LearningRate = 0.5;

    private readonly int[] _points = new int[most];
    private GaussianProcess? _process;

    /// <summary>Above 0 a call is more likely to fail than not. Null where no call near the centre has failed.</summary>
    public GaussianProcess? Process { get; private set; }

    /// <summary>The bounds to stay within.</summary>
    public double[] Lower { get; } = [.. box.Lower];

    public double[] Upper { get; } = [.. box.Upper];

    public void Fit(Neighbourhood neighbourhood, Metric metric, int centre)
    {
        Process = null;
        if (!known.HasFailures)
        {
            return;
        }

        for (var i = 0; i < box.Dimension; i++)
        {
            (Lower[i], Upper[i]) = (Approach(i, box.Lower[i], centre), Approach(i, box.Upper[i], centre));
        }

        var count = 0;
        foreach (var point in neighbourhood.Nearest(metric, centre, 0, most, withFailed: true))
        {
            var isFailed = known.Fitness(point).IsFailed;
            if (!isFailed || !IsOnClosedBound(known.Point(point)))
            {
                _points[count++] = point;
                Process = isFailed ? _process ??= Create() : Process;
            }
        }

        if (Process is not null)
        {
            Solve(Process, centre, count);
            Process.Learn([1], LearningRate);
            Solve(Process, centre, count);
        }
    }

    public void Persist(Archive archive)
    {
        _process = archive.Count(_process is null ? 0 : 1) == 0 ? null : _process ?? Create();
        _process?.Persist(archive);
        archive.Values<double>(Lower);
        archive.Values<double>(Upper);
    }

    private GaussianProcess Create() => new(features.Count, most, 1);

    private double Approach(int variable, double bound, int centre)
    {
        var (failed, worked) = (false, false);
        for (var index = 0; index < known.Count; index++)
        {
            var isOn = known.Point(index)[variable] == bound;
            (failed, worked) = (failed || isOn, worked || (isOn && !known.Fitness(index).IsFailed));
        }

        return failed && !worked ? bound + (Clearance * (known.Point(centre)[variable] - bound)) : bound;
    }

    private bool IsOnClosedBound(ReadOnlySpan<double> point)
    {
        var isOn = false;
        for (var i = 0; i < box.Dimension; i++)
        {
            isOn |= (point[i] == box.Lower[i] && Lower[i] > point[i]) || (point[i] == box.Upper[i] && Upper[i] < point[i]);
        }

        return isOn;
    }

    private void Solve(GaussianProcess process, int centre, int count)
    {
        process.Begin(known.Features(centre));
        foreach (var point in _points.AsSpan(0, count))
        {
            process.Add(known.Features(point), calls: 1);
        }

        process.Factor();
        for (var i = 0; i < count; i++)
        {
            process.Values(0)[i] = known.Fitness(_points[i]).IsFailed ? 1 : -1;
        }

        process.Solve();
    }
}
