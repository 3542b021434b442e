using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class TrigonometryTests
{
    [Theory]
    [InlineData(1e-100)]
    [InlineData(1e-8)]
    [InlineData(1)]
    [InlineData(1e3)]
    [InlineData(1e12)]
    public void The_squared_sine_is_accurate_relative_to_its_own_size(double scale)
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var x = scale * ((2 * random.NextDouble()) - 1);
            var expected = double.SinPi(x) * double.SinPi(x);
            Assert.Equal(expected, Trigonometry.SinPiSquared(x), 2e-15 * expected);
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(-7, 0)]
    [InlineData(1e300, 0)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(double.PositiveInfinity, double.NaN)]
    public void Whole_numbers_give_exactly_0_and_what_is_not_finite_gives_NaN(double x, double expected) =>
        Assert.Equal(expected, Trigonometry.SinPiSquared(x));
}
