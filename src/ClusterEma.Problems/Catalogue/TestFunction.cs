using System.Runtime.CompilerServices;
using ClusterEma.Input;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue;

/// <summary>A function's value at <paramref name="z"/> from its optimum. Threads share it, so it keeps no scratch space.</summary>
internal delegate double Landscape(in Displacement z);

/// <summary>
/// A function of one vector in a cube. It is written around its optimum, so a shift is only another origin, and values near the optimum
/// keep their digits. <paramref name="landscape"/> gives the function for a dimension.
/// </summary>
internal sealed class TestFunction(string name, string summary, string source, double lower, double upper, Func<int, Landscape> landscape)
    : CatalogueEntry(name, summary, source)
{
    // Sets a shift's random numbers apart from those of a run with the same seed.
    private const ulong ShiftStream = 0x5348494654;
    private const double ShiftMargin = 0.1;

    /// <summary>Every coordinate of the optimum without a shift.</summary>
    public double Home { get; init; }

    /// <summary>Whether each evaluation adds a uniform number from [0, 1).</summary>
    public bool IsNoisy { get; init; }

    public override string Bounds => $"[{Quantities.Text(lower)}, {Quantities.Text(upper)}]";

    public override Problem Create(int? dimension, long? shift)
    {
        var origin = Optimum(dimension, shift);
        var function = landscape(origin.Length);
        var x = Variable.Continuous("x", lower, upper).Repeat(origin.Length);
        return new Problem(Name, [x], () => new LandscapeEvaluator(function, origin, IsNoisy)) { Sense = Sense };
    }

    public override double[] Optimum(int? dimension, long? shift)
    {
        var optimum = new double[CheckedDimension(dimension)];
        for (var i = 0; i < optimum.Length; i++)
        {
            optimum[i] = shift is { } seed ? Shifted(seed, i) : Home;
        }

        return optimum;
    }

    private double Shifted(long seed, int index)
    {
        var uniform = Generator.ToUniform(Generator.Derive(Generator.Derive((ulong)seed, ShiftStream), (ulong)index));
        return lower + ((upper - lower) * (ShiftMargin + ((1 - (2 * ShiftMargin)) * uniform)));
    }

    private sealed class LandscapeEvaluator(Landscape function, double[] origin, bool isNoisy) : Evaluator
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                var value = function(new Displacement(points[i][..origin.Length], origin));
                outputs.Value(i) = isNoisy ? value + Generator.ToUniform(points.Noise(i)) : value;
            }
        }
    }
}
