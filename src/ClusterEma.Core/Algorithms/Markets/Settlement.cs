using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Markets;

/// <summary>
/// The market information δ of Eqs. 4 and 9 (Ghorbani and Babaei 2014): a holder buys or sells random shares until they sum to the
/// total. Where the bounds cannot reach it, the shares end as near as they can.
/// </summary>
internal sealed class Settlement(Box box, Total total, Generator random)
{
    // A demand that depends on the point, like load plus losses, needs about one pass per digit of accuracy.
    private const int MostPasses = 100;
    private const double Rounding = 4e-16;

    public void Settle(in Points points)
    {
        for (var i = 0; i < points.Count; i++)
        {
            Settle(points.Writable(i));
        }
    }

    private void Settle(Span<double> point)
    {
        var (share, previous) = (random.Below(total.Count), double.PositiveInfinity);
        for (var pass = 0; pass < MostPasses; pass++)
        {
            var demand = total.Demand(point);
            var gap = demand - Sum(point);
            if (!(Math.Abs(gap) < previous) || Math.Abs(gap) <= Rounding * Math.Abs(demand))
            {
                return;
            }

            // The share that closed one gap also takes the next, so the others stay where the trade left them.
            (share, previous) = (Close(point, share, gap), Math.Abs(gap));
        }
    }

    // Returns the last share traded. After as many draws as there are shares it takes them in turn, so that none with room is missed.
    private int Close(Span<double> point, int share, double gap)
    {
        for (var turn = 0; turn < 2 * total.Count; turn++)
        {
            var index = total.First + share;
            var wanted = point[index] + gap;
            point[index] = box.Clamp(index, wanted);
            gap = wanted - point[index];
            if (gap == 0)
            {
                break;
            }

            share = turn < total.Count ? random.Below(total.Count) : (share + 1) % total.Count;
        }

        return share;
    }

    private double Sum(ReadOnlySpan<double> point)
    {
        var sum = 0.0;
        foreach (var share in point.Slice(total.First, total.Count))
        {
            sum += share;
        }

        return sum;
    }
}
