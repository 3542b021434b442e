using ClusterEma.Algorithms;
using ClusterEma.Kernels;

namespace ClusterEma;

/// <summary>
/// What a <see cref="SearchAlgorithm"/> knows of its island. Its box has one continuous coordinate for each number that is not fixed;
/// the run rounds to grids and undoes log scales before it evaluates.
/// </summary>
public sealed class SearchContext
{
    internal SearchContext(AlgorithmSetup setup, Generator generator)
    {
        (Lower, Upper) = (setup.Box.Lower[..setup.Box.Dimension], setup.Box.Upper[..setup.Box.Dimension]);
        (Evaluations, Random) = (setup.Horizon.Repeats ? null : setup.Horizon.Evaluations, new SeededRandom(generator));
    }

    /// <summary>How many coordinates a point has.</summary>
    public int Dimension => Lower.Count;

    /// <summary>The least value of each coordinate.</summary>
    public IReadOnlyList<double> Lower { get; }

    /// <summary>The greatest value of each coordinate.</summary>
    public IReadOnlyList<double> Upper { get; }

    /// <summary>This island's part of the budget; null where only the clock ends the run.</summary>
    public long? Evaluations { get; }

    /// <summary>Random numbers that follow from the run's seed and the island, and are saved with the run.</summary>
    public Random Random { get; }

    // Random derives its other methods from these, and would draw them from a state of its own that cannot be saved.
    private sealed class SeededRandom(Generator generator) : Random(0)
    {
        public override int Next() => generator.Below(int.MaxValue);

        public override int Next(int minValue, int maxValue)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(minValue, maxValue);
            return (int)(minValue + (long)Math.BigMul(generator.Bits(), (ulong)((long)maxValue - minValue), out _));
        }

        public override void NextBytes(byte[] buffer)
        {
            ArgumentNullException.ThrowIfNull(buffer);
            NextBytes(buffer.AsSpan());
        }

        protected override double Sample() => generator.Uniform();
    }
}
