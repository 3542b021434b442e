using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>One component, or a blend of up to eight in which the nearest counts most.</summary>
internal sealed class CecEvaluator(Component[] components, int dimension, double bias) : Evaluator
{
    private readonly double[] _x = Frame.Buffer(dimension);
    private readonly double[] _offset = Frame.Buffer(dimension);
    private readonly double[] _z = Frame.Buffer(dimension);
    private readonly double[] _scratch = Frame.Buffer(dimension);
    private readonly double[] _distances = new double[Lanes.Width];
    private readonly double[] _values = new double[Lanes.Width];
    private readonly double[] _decays =
        [.. components.Select(part => -1 / (2 * part.Sigma * part.Sigma * dimension)), .. new double[Lanes.Width]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Evaluate(in Points points, in Outputs outputs)
    {
        for (var i = 0; i < points.Count; i++)
        {
            points[i][..dimension].CopyTo(_x);
            for (var j = 0; j < components.Length; j++)
            {
                _distances[j] = components[j].Frame.Displace(_x, _offset);
                _values[j] = components[j].Value(_offset, _z, _scratch) + (100 * j);
            }

            outputs.Value(i) = (components.Length == 1 ? _values[0] : Blend()) + bias;
        }
    }

    // Inside the box no exponent falls below −200, so the organisers' rule for weights that all vanish never applies.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Blend()
    {
        var d = Lanes.Load(_distances, 0);
        var weights = Elementary.Exp(d * Lanes.Load(_decays, 0)) / Vector512.Sqrt(d);
        weights = Vector512.ConditionalSelect(Vector512.Equals(d, Vector512<double>.Zero), Vector512.Create(1e99), weights);
        weights &= Lanes.First(components.Length);
        return Lanes.Sum(weights * Lanes.Load(_values, 0)) / Lanes.Sum(weights);
    }
}
