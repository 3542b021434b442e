using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ClusterEma.Kernels.Lanes;

namespace ClusterEma.Fronts;

/// <summary>
/// Estimates hypervolumes along fixed rays from the reference to the far faces of the unit box. The cone around a ray is covered up to
/// the farthest box that the ray passes through, and its volume grows with the power of that length.
/// </summary>
internal sealed class Rays
{
    public const int Count = 8192;

    private static readonly ConcurrentDictionary<int, Rays> Known = [];

    private readonly int _objectives;

    // A row for each objective: one over each ray's coordinate.
    private readonly double[] _inverses;

    private Rays(int objectives)
    {
        (_objectives, _inverses) = (objectives, new double[objectives * Count]);

        // Steps by the powers of the root of x^m = x + 1 fill a face evenly (Roberts 2018).
        var root = 1.5;
        for (var round = 0; round < 200; round++)
        {
            root -= (Power(root, objectives) - root - 1) / ((objectives * Power(root, objectives - 1)) - 1);
        }

        for (var ray = 0; ray < Count; ray++)
        {
            var (number, face) = Math.DivRem(ray, objectives);
            for (var k = 0; k < objectives; k++)
            {
                var place = k == 0 ? 1 : (0.5 + ((number + 1) / Power(root, k))) % 1;
                _inverses[((face + k) % objectives * Count) + ray] = 1 / Math.Max(place, 1e-9);
            }
        }
    }

    public static Rays Of(int objectives) => Known.GetOrAdd(objectives, count => new Rays(count));

    public double Volume(IEnumerable<double[]> margins)
    {
        var covered = new double[Count];
        return margins.Sum(point => Gain(point, covered, takes: true));
    }

    /// <summary>The volume that a point adds to what is <paramref name="covered"/> of each cone. It may take that volume too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain(double[] margins, double[] covered, bool takes)
    {
        if (Array.Exists(margins, margin => margin <= 0))
        {
            return 0;
        }

        var gain = Vector512<double>.Zero;
        var cones = covered.AsSpan(0, Count);
        for (var i = 0; i < Count; i += Width)
        {
            var length = margins[0] * Load(_inverses, i);
            for (var j = 1; j < _objectives; j++)
            {
                length = Vector512.MinNative(length, margins[j] * Load(_inverses, (j * Count) + i));
            }

            var share = length;
            for (var j = 1; j < _objectives; j++)
            {
                share *= length;
            }

            share = Vector512.MaxNative(share, Load(cones, i));
            gain += share - Load(cones, i);
            if (takes)
            {
                Store(share, cones, i);
            }
        }

        return Sum(gain) / Count;
    }

    private static double Power(double x, int exponent) => exponent == 0 ? 1 : x * Power(x, exponent - 1);
}
