using System.Runtime.CompilerServices;
using ClusterEma.Model;
using ClusterEma.Problems.Catalogue.Cec2017;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Catalogue.Lsgo;

/// <summary>A function of the CEC 2013 large-scale suite: the official instance, or with a shift an unofficial one.</summary>
internal sealed class LsgoEntry(LsgoDefinition definition) : CatalogueEntry(definition.Name, definition.Summary, "Li et al. 2013")
{
    // As in the published tables, an error is measured from 0 even where conflicting blocks put that out of reach.
    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        .. LsgoDefinition.All.Select(definition =>
            new LsgoEntry(definition) { DefaultDimension = definition.Dimension, IsScalable = false, BestKnown = 0 }),
    ];

    public override string Bounds => $"[-{definition.Bound}, {definition.Bound}]";

    public override SourceFiles Files(int? dimension, long? shift)
    {
        CheckedDimension(dimension);
        var folder = Environment.GetEnvironmentVariable(LsgoData.FolderVariable);
        return shift is null ? new LsgoData(definition).Read(folder) : SourceFiles.None;
    }

    public override Problem Create(int? dimension, long? shift) => Create(dimension, shift, SourceFiles.None);

    public override Problem Create(int? dimension, long? shift, SourceFiles files)
    {
        var x = Variable.Continuous("x", -definition.Bound, definition.Bound).Repeat(CheckedDimension(dimension));
        var blocks = Instance(shift, files).Blocks(definition);
        return new Problem(shift is null ? Name : $"{Name} (unofficial)", [x], () => new BlockEvaluator(blocks));
    }

    public override double[]? Optimum(int? dimension, long? shift) => definition.Conflicts
        ? null
        : Array.ConvertAll(Instance(shift, SourceFiles.None).Origin, x => definition.Basis == Basis.Rosenbrock ? x + 1 : x);

    private LsgoInstance Instance(long? shift, SourceFiles files) => shift is { } seed
        ? LsgoInstance.Draw(definition, seed)
        : new LsgoData(definition).Instance(files.IsEmpty ? Files(null, null) : files);

    // A search by blocks changes few of them from one point to the next, so the others keep their values.
    private sealed class BlockEvaluator(LsgoBlock[] blocks) : Evaluator
    {
        private readonly double[][] _offsets = Array.ConvertAll(blocks, block => Frame.Buffer(block.Size));
        private readonly double?[] _values = new double?[blocks.Length];
        private readonly double[] _scratch = Frame.Buffer(blocks.Max(block => block.Size));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                var sum = 0.0;
                for (var k = 0; k < blocks.Length; k++)
                {
                    _values[k] = blocks[k].Displace(points[i], _offsets[k]) ? null : _values[k];
                    sum += _values[k] ??= blocks[k].Value(_offsets[k], _scratch);
                }

                outputs.Value(i) = sum;
            }
        }
    }
}
