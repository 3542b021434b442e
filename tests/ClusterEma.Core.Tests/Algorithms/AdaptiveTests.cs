using ClusterEma.Algorithms.Descent;
using ClusterEma.Algorithms.Evolution;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary><c>ema-adaptive</c>, <c>lshade</c>, <c>cmaes</c> and the descents, each by itself.</summary>
public sealed class AdaptiveTests
{
    public static TheoryData<string> Invariant { get; } = ["ema-adaptive", "lshade", "cmaes"];

    [Theory]
    [MemberData(nameof(Invariant))]
    public void Rescaling_the_box_by_powers_of_two_changes_no_bit_of_the_search(string name) =>
        Assert.Equal(Path(name, [0, 0, 0, 0], [1, 1, 1, 1], 5000), Path(name, [0, 0, 0, 0], [1024, 0.125, 1, 1 << 30], 5000));

    [Theory]
    [MemberData(nameof(Invariant))]
    public void Moving_and_stretching_the_box_changes_the_search_by_rounding_only(string name) => Assert.Equal(
        Path(name, [0, 0, 0, 0], [1, 1, 1, 1], 400),
        Path(name, [-700, 3, -0.5, 40], [9, 0.3, 1, 77], 400),
        (a, b) => Math.Abs(a - b) < 1e-8);

    [Theory]
    [InlineData("cmaes", 12_000)]
    [InlineData("lshade", 100_000)]
    [InlineData("ema-adaptive", 100_000)]
    public void A_rotated_ellipsoid_is_solved(string name, int evaluations)
    {
        var options = new RunOptions { Algorithm = name, Islands = 1, Evaluations = evaluations, Seed = 1 };
        Assert.InRange(new PlainLoop(Landscapes.Ellipsoid(10, coupled: true), options).Result().Best!.Value, 0, 1e-8);
    }

    [Fact]
    public void The_linear_form_of_cmaes_learns_the_scales_of_many_variables()
    {
        var options = new RunOptions { Algorithm = "cmaes", Islands = 1, Evaluations = 120_000, Seed = 1 };
        Assert.InRange(new PlainLoop(Landscapes.Ellipsoid(200, coupled: false), options).Result().Best!.Value, 0, 1e-8);
    }

    [Fact]
    public void The_rates_of_cmaes_are_the_tutorials_for_ten_variables()
    {
        var rates = new CmaRates(10, 10, isDiagonal: false);
        rates.Resize(10);
        Assert.Equal([0.4563, 0.2708, 0.1622, 0.0852, 0.0255], rates.Weights[..5], (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.Equal(
            [3.1673, 0.2844, 0.2950, 0.0153],
            [rates.Effective, rates.StepPath, rates.CovariancePath, rates.RankOne],
            (a, b) => Math.Abs(a - b) < 1e-4);
        Assert.All(rates.Weights[5..], weight => Assert.True(weight < 0));
    }

    [Fact]
    public void A_quadratic_program_finds_the_corner_of_a_constraint_and_a_bound_and_its_multiplier()
    {
        // ½|d|² − 2d₁ − 2d₂ with d₁ + d₂ ≤ 1 and d₁ ≤ 0.2: d = (0.2, 0.8), and the multiplier is 2 − 0.8.
        static double[] Row(double a, double b) => [a, b, 0, 0, 0, 0, 0, 0];
        var (program, step) = (new QuadraticProgram(2, 1), new double[8]);
        program.Solve([.. Row(1, 0), .. Row(0, 1)], Row(-2, -2), Row(1, 1), [-1], Row(-5, -5), Row(0.2, 5), step);
        Assert.Equal([0.2, 0.8, 1.2], [step[0], step[1], program.Multipliers[0]], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    // Every point that is evaluated, in parts of the box.
    private static List<double> Path(string name, double[] lower, double[] width, int evaluations)
    {
        var path = new List<double>();
        var problem = TestProblems.Of([Variable.Vector("x", lower, [.. lower.Zip(width, (l, w) => l + w)])], (x, _) =>
        {
            double[] u = [.. x.ToArray().Select((value, i) => (value - lower[i]) / width[i])];
            path.AddRange(u);
            return TestProblems.SquaredDistance(u, 0.8) + (0.05 * Math.Sin(20 * (u[0] + u[1])));
        });
        new PlainLoop(problem, new RunOptions { Algorithm = name, Islands = 1, Evaluations = evaluations, Seed = 3 }).Run();
        return path;
    }
}
