using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class MovesTests
{
    private const int Length = 5 * Lanes.Width;

    private readonly Generator _random = new(9), _twin = new(9);
    private readonly double[] _row = Numbers(1, -2), _a = Numbers(2, -2), _b = Numbers(3, -2);
    private readonly double[] _lower = Numbers(4, -4.5), _upper = Numbers(5, 0.5);

    [Fact]
    public void Scatter_draws_each_coordinate_between_its_own_bounds()
    {
        var r = Draws(1);
        var expected = Clamped(i => _lower[i] + (r[i][0] * (_upper[i] - _lower[i])));
        Moves.Scatter(_row, _lower, _upper, _random);
        Assert.Equal(expected, _row);
    }

    [Fact]
    public void Blend_equals_the_scalar_formula_to_the_bit()
    {
        Moves.Blend(_row, _a, _b, 0.3, _lower, _upper, _random);
        Assert.Equal(Clamped(i => (0.3 * _a[i]) + ((1 - 0.3) * _b[i])), _row);
    }

    [Fact]
    public void Follow_equals_the_scalar_formula_with_fresh_numbers_for_each_coordinate_and_call()
    {
        for (var call = 0; call < 3; call++)
        {
            var r = Draws(2);
            var expected = Clamped(i => _row[i] + (1.6 * ((r[i][0] * (_a[i] - _row[i])) + (r[i][1] * (_b[i] - _row[i])))));
            Moves.Follow(_row, _a, _b, 1.6, _lower, _upper, _random);
            Assert.Equal(expected, _row);
        }
    }

    [Theory]
    [InlineData(double.NaN, false)]
    [InlineData(double.NegativeInfinity, false)]
    [InlineData(double.PositiveInfinity, true)]
    public void A_move_that_is_not_finite_ends_on_a_bound(double value, bool upper)
    {
        Array.Fill(_a, value);
        Moves.Blend(_row, _a, _b, 0.5, _lower, _upper, _random);
        Assert.Equal(upper ? _upper : _lower, _row);
    }

    [Fact]
    public void A_partner_shorter_than_the_row_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Moves.Follow(_row, _a, _b.AsSpan(1), 1, _lower, _upper, _random));

    [Fact]
    public void The_absolute_sum_takes_every_coordinate() => Assert.Equal(_row.Sum(Math.Abs), Moves.AbsoluteSum(_row), 1e-12);

    private static double[] Numbers(int seed, double least)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, Length).Select(_ => least + (4 * random.NextDouble()))];
    }

    private double[] Clamped(Func<int, double> move) => [.. _row.Select((_, i) => Math.Clamp(move(i), _lower[i], _upper[i]))];

    private double[][] Draws(int perCoordinate) =>
    [
        .. from block in Enumerable.Range(0, Length / Lanes.Width)
           let vectors = Enumerable.Range(0, perCoordinate).Select(_ => _twin.Wide.Uniform()).ToArray()
           from lane in Enumerable.Range(0, Lanes.Width)
           select vectors.Select(vector => vector[lane]).ToArray(),
    ];
}
