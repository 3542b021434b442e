using ClusterEma.Kernels;

namespace ClusterEma.Core.Tests.Kernels;

public sealed class GaussiansTests
{
    [Fact]
    public void Gaussians_have_the_moments_and_the_tails_of_the_normal_distribution()
    {
        var z = new double[400_008];
        Gaussians.Fill(z, new Generator(1));
        Assert.Equal(0, z.Average(), 0.006);
        Assert.Equal(1, z.Average(x => x * x), 0.01);
        Assert.Equal(3, z.Average(x => x * x * x * x), 0.06);
        Assert.Equal(0.0027, z.Count(x => Math.Abs(x) > 3) / (double)z.Length, 0.0004);
        Assert.Equal(0, z.Zip(z.Skip(Lanes.Width), (a, b) => a * b).Average(), 0.006);
    }
}
