using System.Runtime.CompilerServices;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue;

/// <summary>A function's value at <paramref name="z"/> from its optimum. Threads share it, so it keeps no scratch space.</summary>
internal delegate double Landscape(in Displacement z);

/// <summary>
/// A function of one vector in a cube, whose values stay accurate near the optimum. <paramref name="landscape"/> gives the function
/// for a dimension.
/// </summary>
internal sealed class TestFunction(string name, string summary, string source, double lower, double upper, Func<int, Landscape> landscape)
    : ShiftableFunction(name, summary, source)
{
    /// <summary>Every coordinate of the optimum without a shift.</summary>
    public double UnshiftedOptimum { get; init; }

    /// <summary>Replaces <see cref="UnshiftedOptimum"/> where it differs from coordinate to coordinate.</summary>
    public Func<int, double>? OptimumAt { get; init; }

    protected override Coordinate At(int index) => new(lower, upper, OptimumAt?.Invoke(index) ?? UnshiftedOptimum);

    protected override Func<Evaluator> Evaluators(double[] origin)
    {
        var function = landscape(origin.Length);
        return () => new LandscapeEvaluator(function, origin, IsNoisy);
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
