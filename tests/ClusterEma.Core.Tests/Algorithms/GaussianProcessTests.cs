using ClusterEma.Algorithms.Surrogate;
using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class GaussianProcessTests
{
    private const int Features = 3;

    private readonly Generator _random = new(4);

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(75)]
    public void An_inverse_factor_solves_its_system_and_gives_the_inverse(int size)
    {
        double Entry(int row, int column) => Math.Exp(-Math.Abs(row - column) / 3.0) + (row == column ? 0.1 : 0);
        double[] Row(int row) => [.. Enumerable.Range(0, Lanes.Padded(size)).Select(column => column < size ? Entry(row, column) : 0)];
        var factor = new InverseFactor(size);
        for (var row = 0; row < size; row++)
        {
            factor.Append(Row(row), Entry(row, row));
        }

        var (whitened, solved, inverse) = (Row(0), Row(0), Row(0));
        for (var row = 0; row < size; row++)
        {
            factor.Whiten(Row(row), whitened);
            factor.Finish(whitened, solved);
            factor.InverseRow(row, inverse);
            Assert.All(Enumerable.Range(0, size), column =>
            {
                Assert.Equal(row == column ? 1 : 0, solved[column], 1e-12);
                Assert.Equal(row == column ? 1 : 0, Algebra.Dot(inverse, Row(column)), 1e-12);
            });
        }
    }

    [Fact]
    public void Its_slopes_are_those_of_its_predictions()
    {
        var process = Fitted(lessons: 5, 30, x => Math.Sin(4 * x[0]) + (x[1] * x[2]), x => x[0] - (2 * x[2]));
        double Rating(int output, double[] point)
        {
            process.Locate(point);
            return process.Mean(output) + (0.7 * process.Deviation) + (0.2 * process.Distance * process.Distance);
        }

        for (var trial = 0; trial < 10; trial++)
        {
            var (point, slope, output) = (Point(), new double[Lanes.Width], trial % 2);
            process.Locate(point);
            process.Slope(output, doubt: 0.7, pull: 0.2, slope);
            for (var i = 0; i < Features; i++)
            {
                double At(double move) => Rating(output, [.. point.Select((x, j) => j == i ? x + move : x)]);
                Assert.Equal((At(1e-4) - At(-1e-4)) / 2e-4, slope[i], 1e-4);
            }
        }
    }

    [Fact]
    public void A_linear_output_beside_a_curved_one_is_predicted_exactly()
    {
        var process = Fitted(lessons: 5, 12, x => Math.Sin(9 * x[0]), x => x[0] - (2 * x[2]) + 0.5);

        process.Locate([3, -2, 5, 0, 0, 0, 0, 0]);

        Assert.Equal(-6.5, process.Mean(1), 1e-9);
    }

    [Fact]
    public void It_learns_the_direction_that_matters_and_the_size_of_the_noise()
    {
        var process = Fitted(lessons: 60, 120, x => Math.Sin(5 * (x[0] + x[1])) + (0.05 * _random.Normal()));

        Assert.InRange(process.Noise(0), 0.035, 0.065);
        Assert.InRange(process.Metric[0, 1] / Math.Sqrt(process.Metric[0, 0] * process.Metric[1, 1]), 0.95, 1);
        Assert.InRange(process.Metric[2, 2], 0, 0.1 * process.Metric[0, 0]);
    }

    private double[] Point() => [.. Enumerable.Range(0, Lanes.Width).Select(i => i < Features ? _random.Uniform() : 0)];

    private GaussianProcess Fitted(int lessons, int count, params Func<double[], double>[] outputs)
    {
        var process = new GaussianProcess(Features, count, outputs.Length);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => Point())];
        var values = Array.ConvertAll(outputs, output => points.Select(output).ToArray());
        for (var lesson = 0; lesson <= lessons; lesson++)
        {
            process.Begin(points[0]);
            Array.ForEach(points, point => process.Add(point, calls: 1));
            process.Factor();
            for (var output = 0; output < outputs.Length; output++)
            {
                values[output].CopyTo(process.Values(output));
            }

            process.Solve();
            if (lesson < lessons)
            {
                process.Learn([1], rate: 1);
            }
        }

        return process;
    }
}
