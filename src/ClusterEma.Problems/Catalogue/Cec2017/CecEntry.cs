using ClusterEma.Input;
using ClusterEma.Problems.Text;

namespace ClusterEma.Problems.Catalogue.Cec2017;

/// <summary>A function of CEC 2017: the official instance, or with a shift an unofficial one that needs no data.</summary>
internal sealed class CecEntry(CecRecipe recipe) : CatalogueEntry(recipe.Name, recipe.Summary, "Awad et al. 2016")
{
    public const double Bound = 100;

    // For each variable: an ingredient's origin, order and factors, and an evaluator's four buffers.
    private const int BytesOfIngredient = 20;
    private const int BytesOfEvaluator = 32;

    public static IReadOnlyList<CatalogueEntry> All { get; } =
        [.. CecRecipe.All.Select(recipe => new CecEntry(recipe) { DefaultDimension = 10, LeastDimension = 2, BestKnown = recipe.Bias })];

    public override string Bounds => $"[-{Bound}, {Bound}]";

    public static void RefuseWithdrawn(string name)
    {
        if (name.Equals("cec2017-f2", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException("'cec2017-f2' was withdrawn by the suite's organisers. The suite is cec2017-f1 and -f3 to -f30.");
        }
    }

    public override SourceFiles Files(int? dimension, long? shift) => shift is null
        ? new OfficialData(recipe, CheckedDimension(dimension)).Read(Environment.GetEnvironmentVariable(OfficialData.FolderVariable))
        : SourceFiles.None;

    public override Problem Create(int? dimension, long? shift) => Create(dimension, shift, Files(dimension, shift));

    public override Problem Create(int? dimension, long? shift, SourceFiles files)
    {
        var ofObjective = (BytesOfIngredient * recipe.Ingredients.Length) + BytesOfEvaluator;
        AvailableMemory.CheckVariables(CheckedDimension(dimension), areContinuous: true, "dim", ofObjective);
        var frames = Frames(dimension, shift, files.IsEmpty ? Files(dimension, shift) : files);
        Component[] components = [.. recipe.Ingredients.Zip(frames, (ingredient, frame) => new Component(ingredient, frame))];
        var size = frames[0].Dimension;
        var x = Variable.Continuous("x", -Bound, Bound).Repeat(size);
        return new Problem(shift is null ? Name : $"{Name} (unofficial)", [x], () => new CecEvaluator(components, size, recipe.Bias));
    }

    public override double[] Optimum(int? dimension, long? shift)
    {
        var frame = Frames(dimension, shift, Files(dimension, shift))[0];
        return recipe.Ingredients[0].Blocks[0].Shape == Shape.Levy ? frame.PointOfOnes() : frame.Origin.ToArray();
    }

    private Frame[] Frames(int? dimension, long? shift, SourceFiles files) => shift is { } seed
        ? SeededFrames.Draw(recipe, CheckedDimension(dimension), seed)
        : new OfficialData(recipe, CheckedDimension(dimension)).Frames(files);
}
