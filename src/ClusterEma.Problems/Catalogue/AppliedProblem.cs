using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Returns the objective at <paramref name="x"/> and fills the constraints. Threads share it.</summary>
internal delegate double Equations(ReadOnlySpan<double> x, Span<double> constraints);

/// <summary>The parts of an <see cref="AppliedProblem"/>.</summary>
internal sealed record Formulation(
    Variable[] Variables, Constraint[] Constraints, Equations Equations, double[] Optimum, Total? Total = null);

/// <summary>A problem from practice. Its variables have meanings, so it can be neither scaled nor shifted.</summary>
internal sealed class AppliedProblem : CatalogueEntry
{
    private readonly Func<Formulation> _formulate;

    public AppliedProblem(string name, string summary, string source, int dimension, double best, Func<Formulation> formulate)
        : base(name, summary, source) =>
        (_formulate, DefaultDimension, IsScalable, BestKnown) = (formulate, dimension, false, best);

    public override string Bounds => "per variable";

    public override Problem Create(int? dimension, long? shift)
    {
        var parts = Formulate(dimension, shift);
        return new Problem(Name, parts.Variables, () => new EquationEvaluator(parts.Equations), parts.Constraints)
        {
            Sense = Sense,
            Total = parts.Total,
        };
    }

    public override double[] Optimum(int? dimension, long? shift) => Formulate(dimension, shift).Optimum;

    private Formulation Formulate(int? dimension, long? shift)
    {
        CheckedDimension(dimension);
        return shift is null
            ? _formulate()
            : throw new InputException($"'{Name}' cannot be shifted; only test functions can.") { Option = "shift" };
    }

    private sealed class EquationEvaluator(Equations equations) : PointEvaluator
    {
        protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise) => equations(x, constraints);
    }
}
