using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue.Stand;

/// <summary>The mean height of pairs x₁, y₁, x₂, y₂, … on one terrain, scaled to [0, 1].</summary>
internal sealed class StandEntry : ShiftableFunction
{
    private readonly Terrain _terrain;
    private readonly Coordinate[] _axes;
    private readonly (double Floor, double Top) _heights;

    private StandEntry(string name, string summary, Terrain terrain, Coordinate[] axes, (double Floor, double Top) heights)
        : base(name, summary, "Dik 2025")
    {
        (_terrain, _axes, _heights) = (terrain, axes, heights);
        (DefaultDimension, LeastDimension, Sense, BestKnown) = (10, 2, Sense.Maximize, 1);
    }

    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        new StandEntry(
            "hilly", "Pairs of variables on smooth hills.", Terrains.Hilly,
            [new(-3, 3, -1.4809053654574758), new(-3, 3, 0.6254111843389699)], (-39.701816104859866, 229.91931214214105)),
        new StandEntry(
            "forest", "Pairs of variables among sharp spires.", Terrains.Forest,
            [new(-43.5, -39, -40.840704496667314), new(-47.35, -40, -41.982297150257104)], (-0.26489289358875895, 1.8779867959790217)),
        new StandEntry(
            "megacity", "Pairs of variables on flat roofs.", Terrains.Megacity,
            [new(-10, -2, -3.1357545740179393), new(-10.5, 10, 2.006136371058429)], (-1, 12)),
    ];

    protected override ulong ShiftStream => 0x5354414E44;

    public override double[] Optimum(int? dimension, long? shift) => CheckedDimension(dimension) is var count && count % 2 == 0
        ? base.Optimum(dimension, shift)
        : throw new InputException($"'{Name}' takes its variables in pairs, so an even number, not {count}.") { Option = "dim" };

    protected override Coordinate At(int index) => _axes[index % 2];

    protected override Func<Evaluator> Evaluators(double[] origin)
    {
        var offsets = Row(origin.Length, i => origin[i] - At(i).Optimum);
        return () => new PairEvaluator(this, offsets);
    }

    private sealed class PairEvaluator(StandEntry entry, double[] offsets) : Evaluator
    {
        private readonly double[] _xs = new double[Lanes.Padded(offsets.Length / 2)];
        private readonly double[] _ys = new double[Lanes.Padded(offsets.Length / 2)];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                var point = points[i];
                for (var j = 0; j < offsets.Length; j += 2)
                {
                    _xs[j >> 1] = point[j] - offsets[j];
                    _ys[j >> 1] = point[j + 1] - offsets[j + 1];
                }

                outputs.Value(i) = MeanHeight(offsets.Length / 2);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double MeanHeight(int pairs)
        {
            var (floor, top) = entry._heights;
            var sum = Vector512<double>.Zero;
            for (var j = 0; j < pairs; j += Lanes.Width)
            {
                var raw = entry._terrain(Wrap(Lanes.Load(_xs, j), entry._axes[0]), Wrap(Lanes.Load(_ys, j), entry._axes[1]));
                var height = Lanes.Clamp((raw - Vector512.Create(floor)) / (top - floor), Vector512<double>.Zero, Vector512<double>.One);
                sum += height & Lanes.First(pairs - j);
            }

            return Lanes.Sum(sum) / pairs;
        }

        /// <summary>What a shift pushes out of one side of the box comes back in at the other.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Vector512<double> Wrap(Vector512<double> x, Coordinate axis)
        {
            var width = Vector512.Create(axis.Upper - axis.Lower);
            return x + (width & Vector512.LessThan(x, Vector512.Create(axis.Lower)))
                - (width & Vector512.GreaterThan(x, Vector512.Create(axis.Upper)));
        }
    }
}
