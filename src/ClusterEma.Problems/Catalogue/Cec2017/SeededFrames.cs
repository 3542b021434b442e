using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>The frames of an unofficial instance, which follow from a seed, the function and the dimension alone.</summary>
internal static class SeededFrames
{
    // Sets an instance's random numbers apart from those of a run with the same seed.
    private const ulong Stream = 0x43454332303137;
    private const int LargestWhole = 100;
    private const int BlockSize = 32;

    // Blocks repeat after this many, so that the matrices of any dimension stay in the cache.
    private const int DistinctBlocks = 8;

    public static Frame[] Draw(CecDefinition definition, int dimension, long seed)
    {
        var random = new Generator(Generator.Derive(Generator.Derive((ulong)seed, Stream), (ulong)definition.Number));
        return [.. definition.Components.Select(_ => Draw(dimension, random))];
    }

    private static Frame Draw(int dimension, Generator random)
    {
        double[] origin = [.. Enumerable.Range(0, dimension).Select(_ => (160 * random.Uniform()) - 80)];
        if (dimension <= LargestWhole)
        {
            // The rows of a uniformly random rotation are in random order already, which is all that a hybrid's shuffle does.
            return new Frame(origin, [Orthogonal(dimension, random)]);
        }

        var blocks = new List<Rotation>();
        for (var left = dimension; left > 0; left -= BlockSize)
        {
            var repeats = left >= BlockSize && blocks.Count >= DistinctBlocks;
            blocks.Add(repeats ? blocks[^DistinctBlocks] : Orthogonal(Math.Min(left, BlockSize), random));
        }

        return new Frame(origin, [.. blocks], [.. Enumerable.Range(0, dimension).OrderBy(_ => random.Bits())]);
    }

    /// <summary>Gram–Schmidt on normal numbers, which is uniform over the orthogonal matrices.</summary>
    public static Rotation Orthogonal(int size, Generator random)
    {
        var rows = new List<double[]>();
        while (rows.Count < size)
        {
            double[] row = [.. Enumerable.Range(0, size).Select(_ => Normal(random))];
            foreach (var earlier in rows)
            {
                var overlap = Dot(row, earlier);
                for (var j = 0; j < size; j++)
                {
                    row[j] -= overlap * earlier[j];
                }
            }

            var length = Math.Sqrt(Dot(row, row));
            rows.Add(Array.ConvertAll(row, entry => entry / length));
        }

        return new Rotation([.. rows]);
    }

    private static double Dot(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>Generator.Normal calls the platform's logarithm, and a stored run must find the same instance everywhere.</summary>
    public static double Normal(Generator random) =>
        Math.Sqrt(-2 * Elementary.Log(Vector512.Create(1 - random.Uniform())).ToScalar())
        * Elementary.Sin(Vector512.Create(Math.Tau * random.Uniform())).ToScalar();
}
