using System.Numerics;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Markets;

/// <summary>One share's queues of traders, and a bit for each recent iteration in which its price rose or fell (Emami 2021).</summary>
internal record struct OrderBook(long Buyers, long Sellers, ulong Rises = 0, ulong Falls = 0)
{
    /// <summary>Eq. 13, before its limit.</summary>
    public readonly double Demand => Buyers / (Sellers + 1.0);

    /// <summary>Eq. 18, before its limit.</summary>
    public readonly double Supply => Sellers / (Buyers + 1.0);

    /// <summary>Eqs. 7 and 8.</summary>
    public static OrderBook Open(double part, double traders, double r)
    {
        var own = (long)Math.Ceiling(part * traders);
        var buyers = (long)Math.Ceiling(r * own);
        return new(buyers, own - buyers);
    }

    /// <summary>
    /// Eq. 6, where a share's fitness is its lead over the worst. Where values cannot say that, because some are infeasible, failed or
    /// too far apart, the lead is counted in places of the ordering.
    /// </summary>
    public static double[] Parts(Fitness[] shares)
    {
        var worst = shares.Max(share => share.Cost);
        var leads = Array.ConvertAll(shares, share => worst - share.Cost);
        if (!shares.All(share => share.IsFeasible) || !double.IsFinite(leads.Sum()))
        {
            var places = shares.Distinct().OrderDescending()
                .Index().ToDictionary(p => p.Item, p => p.Index);
            leads = Array.ConvertAll(shares, share => (double)places[share]);
        }

        var total = leads.Sum();
        return Array.ConvertAll(leads, lead => total > 0 ? lead / total : 1.0 / shares.Length);
    }

    /// <summary>Section 3.2.4: a seller of the worst share becomes a buyer of the best.</summary>
    public static void Exchange(ref OrderBook worst, ref OrderBook best)
    {
        if (worst.Sellers > 0)
        {
            worst.Sellers--;
            best.Buyers++;
        }
    }

    /// <summary>Eq. 14.</summary>
    public void Rise() => Exchange(ref this, ref this);

    /// <summary>Eq. 19.</summary>
    public void Fall() => (Buyers, Sellers) = Buyers > 0 ? (Buyers - 1, Sellers + 1) : (Buyers, Sellers);

    /// <summary>Eqs. 26 and 27.</summary>
    public void Close(Fitness before, Fitness now) =>
        (Rises, Falls) = ((Rises << 1) | (now.Beats(before) ? 1UL : 0), (Falls << 1) | (before.Beats(now) ? 1UL : 0));

    /// <summary>Eqs. 24 and 25, in a form that needs no fall. A price that never moved is neutral.</summary>
    public readonly double Rsi(int period)
    {
        var (rises, falls) = (BitOperations.PopCount(Rises << (64 - period)), BitOperations.PopCount(Falls << (64 - period)));
        return rises + falls == 0 ? 50 : 100.0 * rises / (rises + falls);
    }
}
