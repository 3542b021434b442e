using ClusterEma.Model;

namespace ClusterEma.Tests;

internal delegate double TestObjective(ReadOnlySpan<double> x, Span<double> constraints);

/// <summary>Small problems written in place.</summary>
internal static class TestProblems
{
    public static Problem Of(
        IEnumerable<Variable> variables, TestObjective objective, Sense sense = Sense.Minimize, params Constraint[] constraints) =>
        new("test", variables, () => new DelegateEvaluator(objective), constraints) { Sense = sense, IsFormula = false };

    /// <summary>A sphere around (<paramref name="centre"/>, …) in [−100, 100].</summary>
    public static Problem Sphere(int dimension, double centre = 17) =>
        Of([Variable.Continuous("x", -100, 100).Repeat(dimension)], (x, _) => SquaredDistance(x, centre));

    public static double SquaredDistance(ReadOnlySpan<double> x, double centre)
    {
        var sum = 0.0;
        foreach (var value in x)
        {
            sum += (value - centre) * (value - centre);
        }

        return sum;
    }

    /// <summary>Everything in a result that the seed fixes, to the last bit.</summary>
    public static string Fingerprint(this RunResult result) => FormattableString.Invariant(
        $"{result.Stop} {result.Evaluations} {result.FailedEvaluations} {result.Best?.Value:R} {result.Best?.Violation:R} ")
        + string.Join(' ', result.Best?.Variables.SelectMany(variable => variable.Numbers).Select(BitConverter.DoubleToInt64Bits) ?? []);

    private sealed class DelegateEvaluator(TestObjective objective) : PointEvaluator
    {
        protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise) => objective(x, constraints);
    }
}
