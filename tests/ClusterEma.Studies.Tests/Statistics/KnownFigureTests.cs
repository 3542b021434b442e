using ClusterEma.Studies.Statistics;

namespace ClusterEma.Studies.Tests.Statistics;

/// <summary>Samples so small that their figures can be worked out on paper.</summary>
public sealed class KnownFigureTests
{
    [Fact]
    public void Separate_samples_have_the_p_value_that_counting_gives()
    {
        Assert.Equal(new RankTest(0, 2.0 / 20, 1, 4.5, 2.0 / 20), Wilcoxon.RankSum<double>([1, 2, 3], [4, 5, 6]));
        Assert.Equal(new RankTest(0, 2.0 / 32, 0, -15, 2.0 / 32), Wilcoxon.SignedRank([1, 1, 2, 3, 4]));
        Assert.Equal(new RankTest(2, 1, 0.5, 0, 1), Wilcoxon.RankSum<double>([7, 7], [7, 7]));
        Assert.Equal(Math.Exp(-4), Comparisons.Friedman([[1, 2, 3], [1, 2, 3], [1, 2, 3], [1, 2, 3]]).P, 14);
    }

    [Fact]
    public void Holm_s_correction_steps_down_and_never_reverses_the_order() =>
        Assert.Equal([0.09, 0.04, 0.09, 0.7], Comparisons.Holm([0.04, 0.01, 0.03, 0.7]), (a, b) => Math.Abs(a - b) < 1e-15);

    [Fact]
    public void Contrasts_recover_constant_differences_despite_an_outlier() =>
        Assert.Equal([-2, -1, 3], Comparisons.ContrastLevels([[0, 1, 5], [10, 11, 15], [1e9, 0, 3], [7, 8, 12]], 3));

    [Fact]
    public void Huge_tiny_and_infinite_values_keep_their_figures()
    {
        Assert.Equal(1.5, Sample.Mean([1.4e308, 1.6e308]) / 1e308, 12);
        Assert.Equal(1, Sample.Deviation([1e-200, 2e-200, 3e-200]) / 1e-200, 12);
        Assert.Equal(2, Sample.Median([1, 2, double.PositiveInfinity]));
        Assert.Equal(double.NegativeInfinity, Sample.Median([double.NegativeInfinity, 1]));
    }
}
