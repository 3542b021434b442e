namespace ClusterEma.Benchmarks.Scalar;

/// <summary>
/// The baseline: <c>ema</c> with its default parameters in a cube, one number at a time. It is careful code all the same: it works in
/// place, allocates nothing per evaluation, keeps its generator in registers, and evaluates only those who traded.
/// </summary>
internal sealed class ScalarMarket(Func<double[], double> objective, int dimension, double bound, ulong seed)
{
    private const int Size = 50, BalancedElite = 12, BalancedThird = 25, OscillatingElite = 10, OscillatingThird = 40, MostShares = 3;

    private readonly double[][] _holders = [.. Enumerable.Range(0, Size).Select(_ => new double[dimension])];
    private readonly double[] _costs = new double[Size];
    private ScalarRandom _random = new(seed);
    private long _left;

    /// <summary>The best value after exactly this many evaluations.</summary>
    public double Run(long evaluations)
    {
        _left = evaluations;
        foreach (var shares in _holders)
        {
            for (var i = 0; i < shares.Length; i++)
            {
                shares[i] = bound * ((2 * _random.Uniform()) - 1);
            }
        }

        Rank(0);
        while (_left > 0)
        {
            TradeInBalance();
            Rank(BalancedElite);
            TradeInOscillation(0.05 + (0.15 * _left / evaluations));
            Rank(OscillatingElite);
        }

        return _costs[0];
    }

    public void Blend(double[] shares, double[] a, double[] b, double r)
    {
        for (var i = 0; i < shares.Length; i++)
        {
            shares[i] = Clamp((r * a[i]) + ((1 - r) * b[i]));
        }
    }

    public void Follow(double[] shares, double[] a, double[] b)
    {
        var random = _random;
        for (var i = 0; i < shares.Length; i++)
        {
            var own = shares[i];
            shares[i] = Clamp(own + (1.6 * ((random.Uniform() * (a[i] - own)) + (random.Uniform() * (b[i] - own)))));
        }

        _random = random;
    }

    private void TradeInBalance()
    {
        for (var rank = BalancedElite; rank < Size; rank++)
        {
            var a = _random.Below(BalancedElite);
            var b = (a + 1 + _random.Below(BalancedElite - 1)) % BalancedElite;
            if (rank < BalancedThird)
            {
                Blend(_holders[rank], _holders[a], _holders[b], _random.Uniform());
            }
            else
            {
                Follow(_holders[rank], _holders[a], _holders[b]);
            }
        }
    }

    private void TradeInOscillation(double risk)
    {
        for (var rank = OscillatingElite; rank < Size; rank++)
        {
            var (shares, total) = (_holders[rank], 0.0);
            foreach (var share in shares)
            {
                total += Math.Abs(share);
            }

            var exposure = (rank + 1.0) / Size * total * risk;
            if (rank < OscillatingThird)
            {
                Trade(shares, -Trade(shares, 2 * _random.Uniform() * exposure));
            }
            else
            {
                Trade(shares, 4 * (0.5 - _random.Uniform()) * exposure);
            }
        }
    }

    private double Trade(double[] shares, double amount)
    {
        var traded = 0.0;
        for (var parts = _random.Below(MostShares); parts >= 0; parts--)
        {
            ref var share = ref shares[_random.Below(shares.Length)];
            var after = Clamp(share + ((parts == 0 ? 1 : _random.Uniform()) * (amount - traded)));
            traded += after - share;
            share = after;
        }

        return traded;
    }

    private void Rank(int firstTrader)
    {
        for (var rank = firstTrader; rank < Size && _left > 0; rank++, _left--)
        {
            _costs[rank] = objective(_holders[rank]);
        }

        Array.Sort(_costs, _holders);
    }

    private double Clamp(double x) => double.MinNative(double.MaxNative(x, -bound), bound);
}
