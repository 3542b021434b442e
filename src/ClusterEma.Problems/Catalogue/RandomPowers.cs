using ClusterEma.Kernels;
using ClusterEma.Model;

namespace ClusterEma.Problems.Catalogue;

/// <summary>Σ ε[i] |z[i]|^i on [−5, 5], with fresh uniform weights ε in each evaluation. It stops at the largest double.</summary>
internal sealed class RandomPowers(string name, string summary, string source) : ShiftableFunction(name, summary, source)
{
    protected override Coordinate At(int index) => new(-5, 5, 0);

    protected override Func<Evaluator> Evaluators(double[] origin) => () => new PowerEvaluator(origin);

    private sealed class PowerEvaluator(double[] origin) : PointEvaluator
    {
        protected override double Evaluate(ReadOnlySpan<double> x, Span<double> constraints, ulong noise)
        {
            var sum = 0.0;
            for (var i = 0; i < origin.Length; i++)
            {
                var weight = 1 - Generator.ToUniform(Generator.Derive(noise, (ulong)i));
                sum += weight * Math.Pow(Math.Abs(x[i] - origin[i]), i + 1);
            }

            return Math.Min(sum, double.MaxValue);
        }
    }
}
