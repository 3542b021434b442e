using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue.Bbob;

/// <summary>A noiseless function of BBOB. The shift is the number of a generated instance, and every instance has the minimum 0.</summary>
internal sealed class BbobEntry(int number, string summary, Func<BbobInstance, BbobFunction> define)
    : CatalogueEntry($"bbob-f{number}", summary, "Hansen, Finck, Ros and Auger 2009")
{
    public const double Bound = 5;

    // The rotations are dense, so an evaluation takes time in the square of this. BBOB itself stops at 40.
    public const int MostVariables = 100;

    public const long DefaultInstance = 1;

    // Sets an instance's random numbers apart from those of a run with the same seed.
    private const ulong Stream = 0x42424F42;

    public static IReadOnlyList<CatalogueEntry> All { get; } =
    [
        .. BbobFunctions.All.Select((function, i) =>
            new BbobEntry(i + 1, function.Summary, function.Define) { DefaultDimension = 10, LeastDimension = 2, BestKnown = 0 }),
    ];

    public override string Bounds => $"[-{Bound}, {Bound}]";

    public override Problem Create(int? dimension, long? shift)
    {
        var function = Function(dimension, shift);
        var size = function.Optimum.Length;
        return new Problem(Name, [Variable.Continuous("x", -Bound, Bound).Repeat(size)], () => new BbobEvaluator(function, size));
    }

    public override double[] Optimum(int? dimension, long? shift) => Function(dimension, shift).Optimum;

    private BbobFunction Function(int? dimension, long? shift)
    {
        var size = dimension ?? DefaultDimension;
        if (size < LeastDimension || size > MostVariables)
        {
            throw new InputException($"'{Name}' takes {LeastDimension} to {MostVariables} variables, not {size}.") { Option = "dim" };
        }

        var seed = Generator.Derive(Generator.Derive((ulong)(shift ?? DefaultInstance), Stream), (ulong)number);
        return define(new BbobInstance(size, new Generator(seed)));
    }

    private sealed class BbobEvaluator(BbobFunction function, int dimension) : Evaluator
    {
        private readonly BbobPoint _point = new(dimension);

        public override void Evaluate(in Points points, in Outputs outputs)
        {
            for (var i = 0; i < points.Count; i++)
            {
                points[i][..dimension].CopyTo(_point.Z);
                outputs.Value(i) = function.Value(_point);
            }
        }
    }
}
