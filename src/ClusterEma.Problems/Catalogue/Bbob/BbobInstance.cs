using ClusterEma.Kernels;
using ClusterEma.Problems.Catalogue.Cec2017;

namespace ClusterEma.Problems.Catalogue.Bbob;

/// <summary>The random parts of one instance, under the names that they have in BBOB's definitions.</summary>
internal sealed class BbobInstance
{
    public BbobInstance(int dimension, Generator random)
    {
        (Dimension, Random) = (dimension, random);
        Shift = Uniform(4);
        R = SeededFrames.Orthogonal(dimension, random);
        Q = SeededFrames.Orthogonal(dimension, random);
    }

    public int Dimension { get; }

    /// <summary>For the functions that have further random parts.</summary>
    public Generator Random { get; }

    /// <summary>Uniform in [−4, 4]. Most functions have their optimum here.</summary>
    public double[] Shift { get; }

    public Rotation R { get; }

    public Rotation Q { get; }

    public double[] Uniform(double bound) => [.. Enumerable.Range(0, Dimension).Select(_ => bound * ((2 * Random.Uniform()) - 1))];

    /// <summary>The given size in each variable, with a random sign that is the same at every call.</summary>
    public double[] Signed(double size) => Array.ConvertAll(Shift, x => Math.CopySign(size, x));

    /// <summary>Factors that grow geometrically from 1 in the first variable to <paramref name="last"/> in the last.</summary>
    public double[] Ramp(double last) => [.. Enumerable.Range(0, Dimension).Select(i => Portable.Pow(last, i / (Dimension - 1.0)))];

    /// <summary>The diagonal of Λ^α, which gives a sphere the condition number α.</summary>
    public double[] Lambda(double alpha) => Ramp(Math.Sqrt(alpha));
}
