namespace ClusterEma.Algorithms.Evolution;

/// <summary>The weights and learning rates of CMA-ES for one population size (Hansen 2016, Eqs. 49 to 58).</summary>
internal sealed class CmaRates(int dimension, int mostSamples, bool isDiagonal)
{
    private readonly double[] _logs = [.. Enumerable.Range(1, mostSamples).Select(rank => Math.Log(rank))];

    /// <summary>By rank. The better half is positive and adds up to 1, and the worse half is negative.</summary>
    public double[] Weights { get; } = new double[mostSamples];

    public int Samples { get; private set; }

    public int Parents => Samples / 2;

    public double Effective { get; private set; }

    public double StepPath { get; private set; }

    public double Damping { get; private set; }

    public double CovariancePath { get; private set; }

    public double RankOne { get; private set; }

    public double RankMu { get; private set; }

    public double ExpectedLength { get; } = Math.Sqrt(dimension) * (1 - (0.25 / dimension) + (1 / (21.0 * dimension * dimension)));

    public void Resize(int samples)
    {
        if (samples == Samples)
        {
            return;
        }

        Samples = samples;
        var (middle, n) = (Math.Log((samples + 1) / 2.0), (double)dimension);
        double positive = 0, positiveSquares = 0, negative = 0, negativeSquares = 0;
        for (var rank = 0; rank < samples; rank++)
        {
            var w = Weights[rank] = middle - _logs[rank];
            (positive, positiveSquares) = rank < Parents ? (positive + w, positiveSquares + (w * w)) : (positive, positiveSquares);
            (negative, negativeSquares) = rank < Parents ? (negative, negativeSquares) : (negative - w, negativeSquares + (w * w));
        }

        var mu = Effective = positive * positive / positiveSquares;
        StepPath = (mu + 2) / (n + mu + 5);
        Damping = 1 + (2 * Math.Max(0, Math.Sqrt((mu - 1) / (n + 1)) - 1)) + StepPath;
        CovariancePath = (4 + (mu / n)) / (n + 4 + (2 * mu / n));

        // A diagonal has n numbers to learn rather than n², so it may learn faster (Ros and Hansen 2008).
        var faster = isDiagonal ? (n + 2) / 3 : 1;
        RankOne = Math.Min(1, faster * 2 / (((n + 1.3) * (n + 1.3)) + mu));
        RankMu = Math.Min(1 - RankOne, faster * 2 * (0.25 + mu - 2 + (1 / mu)) / (((n + 2) * (n + 2)) + mu));
        var negativeSum = Math.Min(1 + (RankOne / RankMu), 1 + (2 * negative * negative / negativeSquares / (mu + 2)));
        negativeSum = isDiagonal ? negativeSum : Math.Min(negativeSum, (1 - RankOne - RankMu) / (n * RankMu));
        for (var rank = 0; rank < samples; rank++)
        {
            Weights[rank] *= rank < Parents ? 1 / positive : negativeSum / negative;
        }
    }
}
