using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class AlgebraTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(21)]
    public void A_Cholesky_factor_solves_its_system_and_undoes_itself(int size)
    {
        var (random, stride) = (new Random(size), Lanes.Padded(size));
        var root = Enumerable.Range(0, size * size).Select(_ => random.NextDouble() - 0.5).Chunk(size).ToArray();
        var matrix = new double[size * stride];
        for (var i = 0; i < size * size; i++)
        {
            var (row, column) = Math.DivRem(i, size);
            matrix[(row * stride) + column] = root[row].Zip(root[column], (a, b) => a * b).Sum() + (row == column ? 0.1 : 0);
        }

        var factor = new Cholesky(size);
        Assert.True(factor.Factor(matrix));
        double[] x = [.. Enumerable.Range(0, stride).Select(i => i < size ? random.NextDouble() : 0)];
        var (product, shaped) = (new double[stride], new double[stride]);
        Algebra.AddCombination(product, x.AsSpan(0, size), matrix);
        factor.Solve(product);
        factor.Apply(x, shaped);
        factor.Undo(shaped);
        Assert.All([product, shaped], result => Assert.Equal(x, result, (a, b) => Math.Abs(a - b) < 1e-12));
    }

    [Fact]
    public void An_indefinite_matrix_is_reported() =>
        Assert.False(new Cholesky(2).Factor([1, 2, 0, 0, 0, 0, 0, 0, 2, 1, 0, 0, 0, 0, 0, 0]));
}
