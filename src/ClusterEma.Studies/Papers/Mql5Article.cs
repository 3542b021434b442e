using ClusterEma.Problems.Sources;
using ClusterEma.Studies.Replication;
using ClusterEma.Studies.Trials;

namespace ClusterEma.Studies.Papers;

internal static class Mql5Article
{
    private const int Runs = 10;
    private const int Population = 60;
    private const double PublishedScore = 37.40;

    // The standard deviation of one run's score in percent, from an independent implementation's 100 runs of the small tests.
    private const double ScoreDeviation = 2;

    private static readonly int[] Sizes = [10, 50, 1000];

    private static readonly (string Function, double[] Means)[] Results =
    [
        ("hilly", [0.6707, 0.4276, 0.2522]),
        ("forest", [0.7419, 0.3814, 0.1945]),
        ("megacity", [0.3877, 0.2132, 0.0967]),
    ];

    public static Paper Create()
    {
        var options = new RunOptions
        {
            Algorithm = "ema-mql5",
            Islands = 1,
            Parameters = new Dictionary<string, double> { ["population"] = Population },
            Evaluations = 10_000 / Population * Population,
        };
        var means = new Table("Mean best value, by number of parameters", Measures.Mean,
        [
            .. from result in Results
               from size in Sizes.Index()
               let trial = new Trial(new ProblemSource(result.Function, Dimension: size.Item), options)
               select new Cell(result.Function, $"{size.Item}", trial, result.Means[size.Index]) { Sense = Sense.Maximize },
        ], Digits: 4);
        var stand = new Experiment(
            "stand",
            "60 shareholders and 166 epochs, or 9960 evaluations. The functions are maximized, and the score is the mean of all nine.",
            Runs,
            [means],
            [new("The score is 37.40 %.", findings => Score(findings[means], findings.Runs))]);
        return new Paper("mql5", "Dik 2025, Exchange Market Algorithm (EMA), MQL5 articles", [stand]);
    }

    // Both scores are means of a few runs, so they agree where they are within two standard errors of their difference.
    private static Verdict Score(Figure[] figures, int runs)
    {
        var (ours, shifted) = (100 * figures.Average(figure => figure.Ours), 100 * figures.Average(figure => figure.Shifted));
        var margin = 2 * ScoreDeviation * Math.Sqrt((1.0 / Runs) + (1.0 / runs));
        return new Verdict(
            Math.Abs(ours - PublishedScore) <= margin,
            FormattableString.Invariant(
                $"It is {ours:0.00} % (sampling error allows {margin:0.0} points), {shifted:0.00} % shifted."));
    }
}
