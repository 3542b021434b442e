using ClusterEma.Problems.Catalogue;
using Xunit.Abstractions;

namespace ClusterEma.Problems.Tests.Catalogue;

/// <summary>The results of Dik 2025, under its protocol of 166 epochs of 60 evaluations.</summary>
public sealed class Mql5ScoreTests(ITestOutputHelper output)
{
    [Fact]
    public void One_island_of_ema_mql5_scores_what_the_article_reports_within_sampling_error()
    {
        string[] functions = ["hilly", "forest", "megacity"];
        double[] Scores(int parameters, int runs) => Array.ConvertAll(functions, function => Score(function, parameters, runs));
        var (small, medium, large) = (Scores(10, runs: 30), Scores(50, runs: 10), Scores(1000, runs: 1));
        var total = small.Sum() + medium.Sum() + large.Sum();
        output.WriteLine($"{total / 9:P2}");

        // Three standard errors of the difference. The article's total has 0.056 and this one 0.034; a mean of 10 runs has at most 0.009
        // with 50 parameters, and one run at most 0.0022 with 1000.
        Assert.Equal(3.366, total, 0.2);
        Assert.Equal([0.4276, 0.3814, 0.2132], medium, (x, y) => Math.Abs(x - y) < 0.038);
        Assert.Equal([0.2522, 0.1945, 0.0967], large, (x, y) => Math.Abs(x - y) < 0.007);
    }

    private static double Score(string function, int parameters, int runs) => Enumerable.Range(1, runs).Average(seed =>
    {
        var options = new RunOptions { Algorithm = "ema-mql5", Islands = 1, Evaluations = 166 * 60, Seed = seed };
        return new PlainLoop(ProblemCatalogue.Find(function).Create(parameters, null), options).Result().Best!.Value;
    });
}
