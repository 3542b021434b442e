using ClusterEma.Runs;

namespace ClusterEma.Core.Tests.Runs;

public sealed class AnswerWarningTests
{
    private static readonly RunOptions Options = new() { Seed = 1, Evaluations = 12_000 };

    [Fact]
    public void An_answer_on_bounds_names_the_first_of_them()
    {
        var problem = Problem.Minimize(
            x => x.Sum() - (2 * x["top"]), Variable.Continuous("top", 1, 4.5), Variable.Continuous("x", 2, 9).Repeat(4));

        Assert.Equal(
            "The best point lies on bounds: top = 4.5 (max), x[1] = 2 (min), x[2] = 2 (min) and 2 more. Unless they are real limits, wider "
                + "ones may give a better answer.",
            Assert.Single(new PlainLoop(problem, Options).Result().Warnings));
    }

    [Fact]
    public void Only_a_variable_whose_range_could_be_wider_is_on_a_bound()
    {
        var problem = Problem.Minimize(
            x => x.Sum(),
            Variable.Continuous("fixed", 2, 2),
            Variable.Integer("on", 0, 1),
            Variable.Choice("grade", 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11),
            Variable.Continuous("wide", 0, 1e9),
            Variable.Log("rate", 1e-12, 1),
            Variable.Integer("teeth", 12, 60));

        Assert.Null(AnswerWarnings.Bounds(problem, [2, 0, 1, 1e-4, 2e-12, 13]));
        Assert.StartsWith(
            "The best point lies on bounds: wide = 0 (min), rate = 1E-12 (min), teeth = 60 (max).",
            AnswerWarnings.Bounds(problem, [2, 0, 1, 0, 1e-12, 60]),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("auto", 12_000)]
    [InlineData("auto", 150)]
    [InlineData("de", 30_000)]
    public void A_variable_that_changes_nothing_at_the_answer_is_named_however_the_run_is_driven(string algorithm, int budget)
    {
        var problem = Problem.Minimize(
            p => 1 + Math.Pow(p["x"] - 1, 2) + Math.Max(0, 0.2 - p["k"]) + Math.Max(0, p["k"] - 50),
            Variable.Continuous("fixed", 1, 1), Variable.Continuous("x", -5, 5), Variable.Log("k", 0.1, 100));
        var options = Options with { Algorithm = algorithm, Evaluations = budget };

        var warning = Assert.Single(new PlainLoop(problem, options).Result().Warnings);

        Assert.Matches(@"^The best point lies on a plateau.* points with k = [\d.]+ and k = [\d.]+ have its value", warning);
        Assert.Equal([warning], new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result().Warnings);
    }

    [Fact]
    public void A_plateau_that_the_search_has_left_behind_is_not_mentioned()
    {
        var problem = Problem.Minimize(x => 7 + Math.Min(9, x.Sum(v => (v - 1) * (v - 1))), Variable.Continuous("x", -5, 5).Repeat(2));

        Assert.Empty(new PlainLoop(problem, Options).Result().Warnings);
    }
}
