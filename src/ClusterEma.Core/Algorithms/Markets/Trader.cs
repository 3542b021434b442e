using System.Runtime.CompilerServices;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Algorithms.Markets;

/// <summary>
/// Spreads a trade over a holder's shares. The paper adds random parts of the amount to random shares until it is used up, and leaves
/// open how many; here it is 1 to <paramref name="mostShares"/>.
/// </summary>
internal sealed class Trader(Box box, Generator random, int mostShares)
{
    /// <summary>
    /// Buys a positive amount or sells a negative one. Returns what was traded, which is less where shares reach a bound.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Trade(Span<double> shares, double amount)
    {
        var rest = amount;
        for (var parts = 1 + random.Below(mostShares); parts > 0; parts--)
        {
            var share = random.Below(box.Dimension);
            var before = shares[share];
            shares[share] = box.Clamp(share, before + (parts == 1 ? rest : random.Uniform() * rest));
            rest -= shares[share] - before;
        }

        return amount - rest;
    }
}
