using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Model;

public sealed class OrderingTests
{
    private static Problem Constrained(Sense sense) =>
        TestProblems.Of([Variable.Continuous("x", 0, 1)], (_, _) => 0, sense, new Constraint("g"), new Constraint("h", IsEquality: true));

    [Fact]
    public void Feasible_comes_before_infeasible_and_failed_comes_last()
    {
        double[][] rows = [[-5, 0, 0], [9, -1, 1e-6], [-100, 1e-300, 0], [-200, 0, -0.5], [-300, 1e308, 1e308], [double.NaN, 0, 0]];
        var fitness = Array.ConvertAll(rows, row => Constrained(Sense.Minimize).Judge(row));
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j < rows.Length; j++)
            {
                Assert.Equal(i < j, fitness[i].Beats(fitness[j]));
            }
        }

        Assert.Equal([true, true, false, false, false, false], fitness.Select(f => f.IsFeasible));
        Assert.Single(fitness, f => f.IsFailed);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void A_number_that_is_not_finite_fails_the_evaluation_wherever_it_stands(double number) =>
        Assert.All(
            new[] { Sense.Minimize, Sense.Maximize }.Select(Constrained),
            problem => Assert.All(
                new double[][] { [number, 0, 0], [0, number, 0], [0, 0, number] }, row => Assert.True(problem.Judge(row).IsFailed)));

    [Fact]
    public void Maximizing_prefers_the_larger_value() =>
        Assert.True(Constrained(Sense.Maximize).Judge([2, 0, 0]).Beats(Constrained(Sense.Maximize).Judge([1, 0, 0])));
}
