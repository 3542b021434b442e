using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using ClusterEma.State;

namespace ClusterEma.Algorithms.Surrogate;

/// <summary>
/// The Box–Cox transformation of costs under which a model fits them best. A power below 1 flattens a steep wall, and one above rounds a
/// sharp ridge. It takes costs from 0, and keeps 0 and 1.
/// </summary>
internal sealed class Warp
{
    private const double PowerStep = 0.125;
    private const double ShiftStep = 1.5;

    private double _power = 1;
    private double _shift = 0.3;

    public void Reset() => (_power, _shift) = (1, 0.3);

    /// <summary>Warps padded costs into the target, and returns the logarithm of the product of the slopes.</summary>
    public double Apply(ReadOnlySpan<double> costs, int count, Span<double> target)
    {
        if (_power == 1)
        {
            costs[..target.Length].CopyTo(target);
            return 0;
        }

        var (low, high) = _power == 0 ? (Math.Log(_shift), Math.Log(1 + _shift)) : (Math.Pow(_shift, _power), Math.Pow(1 + _shift, _power));
        var logs = Vector512<double>.Zero;
        for (var i = 0; i < target.Length; i += Lanes.Width)
        {
            var log = Elementary.Log(Lanes.Load(costs, i) + Vector512.Create(_shift));
            var warped = ((_power == 0 ? log : Elementary.Exp(_power * log)) - Vector512.Create(low)) / (high - low);
            Lanes.Store(warped & Lanes.First(count - i), target, i);
            logs += log & Lanes.First(count - i);
        }

        return ((_power - 1) * Lanes.Sum(logs)) - (count * Math.Log((high - low) / (_power == 0 ? 1 : _power)));
    }

    /// <summary>Moves to the neighbouring transformation that makes the costs most likely. It overwrites output 0.</summary>
    public void Learn(ReadOnlySpan<double> costs, GaussianProcess process)
    {
        var (power, shift) = (_power, _shift);
        ReadOnlySpan<(double Power, double Shift)> neighbours =
        [
            (power, shift), (power + PowerStep, shift), (power - PowerStep, shift), (1, shift),
            (power, shift * ShiftStep), (power, shift / ShiftStep),
        ];
        var (best, least) = (neighbours[0], double.PositiveInfinity);
        foreach (var neighbour in neighbours)
        {
            // Towards a shift of 0 the likelihood grows without bound, whatever the costs.
            if (neighbour is { Power: >= -0.5 and <= 2, Shift: >= 0.05 and < 10 })
            {
                (_power, _shift) = neighbour;
                var slopes = Apply(costs, process.Count, process.Values(0));
                var surprise = process.Surprise(0) - slopes + Math.Abs(_power - 1);
                (best, least) = surprise < least ? (neighbour, surprise) : (best, least);
            }
        }

        (_power, _shift) = best;
    }

    public void Persist(Archive archive)
    {
        archive.Value(ref _power);
        archive.Value(ref _shift);
    }
}
