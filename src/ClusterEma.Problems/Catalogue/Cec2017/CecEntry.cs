using ClusterEma.Input;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>A function of CEC 2017: the official instance, or with a shift an unofficial one that needs no data.</summary>
internal sealed class CecEntry(CecDefinition definition) : CatalogueEntry(definition.Name, definition.Summary, "Awad et al. 2016")
{
    public const double Bound = 100;

    // For each variable: a component's origin, order and factors, and an evaluator's four buffers.
    private const int BytesOfComponent = 20;
    private const int BytesOfEvaluator = 32;

    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        .. CecDefinition.All.Select(definition =>
            new CecEntry(definition) { DefaultDimension = 10, LeastDimension = 2, BestKnown = definition.Bias }),
    ];

    public override string Bounds => $"[-{Bound}, {Bound}]";

    public static void RefuseWithdrawn(string name)
    {
        if (name.Equals("cec2017-f2", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException("'cec2017-f2' was withdrawn by the suite's organisers. The suite is cec2017-f1 and -f3 to -f30.");
        }
    }

    public override SourceFiles Files(int? dimension, long? shift) => shift is null
        ? new OfficialData(definition, CheckedDimension(dimension)).Read(Environment.GetEnvironmentVariable(OfficialData.FolderVariable))
        : SourceFiles.None;

    public override Problem Create(int? dimension, long? shift) => Create(dimension, shift, Files(dimension, shift));

    public override Problem Create(int? dimension, long? shift, SourceFiles files)
    {
        var ofObjective = (BytesOfComponent * definition.Components.Length) + BytesOfEvaluator;
        AvailableMemory.CheckVariables(CheckedDimension(dimension), areContinuous: true, "dim", ofObjective);
        var frames = Frames(dimension, shift, files.IsEmpty ? Files(dimension, shift) : files);
        Component[] components = [.. definition.Components.Zip(frames, (component, frame) => new Component(component, frame))];
        var size = frames[0].Dimension;
        var x = Variable.Continuous("x", -Bound, Bound).Repeat(size);
        return new Problem(shift is null ? Name : $"{Name} (unofficial)", [x], () => new CecEvaluator(components, size, definition.Bias));
    }

    public override double[] Optimum(int? dimension, long? shift)
    {
        var frame = Frames(dimension, shift, Files(dimension, shift))[0];
        return definition.Components[0].Blocks[0].Shape == Shape.Levy ? frame.PointOfOnes() : frame.Origin.ToArray();
    }

    private Frame[] Frames(int? dimension, long? shift, SourceFiles files) => shift is { } seed
        ? SeededFrames.Draw(definition, CheckedDimension(dimension), seed)
        : new OfficialData(definition, CheckedDimension(dimension)).Frames(files);
}
