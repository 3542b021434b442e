using ClusterEma.Algorithms.Descent;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class RoundingMeterTests
{
    [Fact]
    public void The_last_digit_of_a_weighted_output_is_found_from_its_changes_and_an_exact_output_has_none()
    {
        var random = new Random(1);
        for (var turn = 0; turn < 200; turn++)
        {
            var (digit, weight, observed) = (Math.Pow(10, -random.Next(5)), 0.1 + random.NextDouble(), 1000 * random.NextDouble());
            var (rounded, exact) = (new RoundingMeter(1), new RoundingMeter(1));
            double Residual(double output) => weight * (observed - (digit * Math.Round(output / digit)));
            foreach (var output in Enumerable.Range(0, 20).Select(_ => observed + (300 * digit * random.NextDouble())))
            {
                rounded.Observe([Residual(observed)], [Residual(output)]);
                exact.Observe([observed], [output]);
            }

            Assert.Equal(1, rounded.Length / (weight * digit), 1e-6);
            Assert.Equal(0, exact.Length);
        }
    }
}
