using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>
/// An origin and the axes around it: one matrix, or else <paramref name="blocks"/> along the diagonal, which take the variables in the
/// given <paramref name="order"/>.
/// </summary>
internal sealed class Frame(double[] origin, Rotation[] blocks, int[]? order = null)
{
    private readonly double[] _padded = [.. origin, .. new double[Lanes.Width]];

    public ReadOnlySpan<double> Origin => _padded.AsSpan(0, Dimension);

    public int Dimension { get; } = origin.Length;

    /// <summary>Room for a point and for the whole vectors that are read and written past its end.</summary>
    public static double[] Buffer(int dimension) => new double[dimension + Rotation.Grain];

    /// <summary>Subtracts the origin from a buffer that ends in zeros, and returns the squared distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Displace(double[] x, double[] offset)
    {
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < Dimension; i += Lanes.Width)
        {
            var difference = Lanes.Load(x, i) - Lanes.Load(_padded, i);
            Lanes.Store(difference, offset, i);
            sum += difference * difference;
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rotate(double[] offset, double[] z, double[] scratch)
    {
        if (order is null)
        {
            blocks[0].Multiply(offset, z);
            return;
        }

        for (var i = 0; i < order.Length; i++)
        {
            scratch[i] = offset[order[i]];
        }

        var start = 0;
        foreach (var block in blocks)
        {
            block.Multiply(scratch.AsSpan(start), z.AsSpan(start));
            start += block.Size;
        }
    }

    /// <summary>The point whose coordinates in this frame are all 1.</summary>
    public double[] PointOfOnes()
    {
        var solutions = blocks.Distinct().ToDictionary(block => block, block => block.SolveForOnes());
        var point = Origin.ToArray();
        foreach (var (i, step) in blocks.SelectMany(block => solutions[block]).Index())
        {
            point[order?[i] ?? i] += step;
        }

        return point;
    }
}
