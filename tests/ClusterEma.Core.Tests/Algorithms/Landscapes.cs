namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>Functions with a known structure, whose least value is 0, away from the centre of the box.</summary>
internal static class Landscapes
{
    /// <summary>A condition of a million. Coupled, its axes are running sums of the variables.</summary>
    public static Problem Ellipsoid(int dimension, bool coupled) => Of(dimension, x =>
    {
        var (sum, running) = (0.0, 0.0);
        for (var i = 0; i < x.Length; i++)
        {
            running = (coupled ? 0.5 * running : 0) + x[i];
            sum += Math.Pow(1e6, (double)i / (x.Length - 1)) * running * running;
        }

        return sum;
    });

    /// <summary>A sum over blocks of neighbours, rugged within each.</summary>
    public static Problem Blocks(int dimension, int block) =>
        Of(dimension, x => x.Chunk(block).Sum(part => part.Sum(z => z * z) + (5 * (1 - Math.Cos(3 * part.Sum())))));

    /// <summary>A curved valley through all variables.</summary>
    public static Problem Valley(int dimension) => Of(dimension, z => Enumerable.Range(1, z.Length - 1)
        .Sum(i => (10 * Math.Pow(z[i] - (0.2 * z[i - 1] * z[i - 1]) - z[i - 1], 2)) + (0.01 * z[i] * z[i])));

    private static Problem Of(int dimension, Func<double[], double> cost) =>
        TestProblems.Of([Variable.Continuous("x", -5, 5).Repeat(dimension)], (x, _) =>
        {
            var z = x.ToArray();
            for (var i = 0; i < z.Length; i++)
            {
                z[i] -= 3 * Math.Sin(i + 1);
            }

            return cost(z);
        });
}
