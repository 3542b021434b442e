using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Lines;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class LineTests
{
    [Fact]
    public void Any_parabola_takes_four_samples_and_no_line_leaves_its_range_or_repeats_a_place()
    {
        var random = new Random(1);
        for (var i = 0; i < 500; i++)
        {
            var (bottom, start, most) = ((1.4 * random.NextDouble()) - 0.2, random.NextDouble(), random.Next(4, Line.MostSamples + 1));
            var (line, places) = Searched(t => 3 * (t - bottom) * (t - bottom), start, most);
            Assert.InRange(places.Count, 3, 4);
            Assert.Equal(Math.Clamp(bottom, 0, 1), line.Best.Place, 1e-9);

            (_, places) = Searched(_ => random.NextDouble(), start, most);
            Assert.InRange(places.Count, 3, most);
            Assert.All(places, place => Assert.InRange(place, 0, 1));
            Assert.Distinct(places);
        }
    }

    [Fact]
    public void The_trend_leads_to_the_deepest_of_many_ripples()
    {
        var random = new Random(2);
        var hits = Enumerable.Range(0, 200).Count(_ =>
        {
            var (bottom, ripples) = (0.1 + (0.8 * random.NextDouble()), 6 + (6 * random.NextDouble()));
            double Cost(double t) => (12 * (t - bottom) * (t - bottom)) - Math.Cos(Math.Tau * ripples * (t - bottom));
            return Math.Abs(Searched(Cost, random.NextDouble(), 30).Line.Best.Place - bottom) < 0.005;
        });

        Assert.InRange(hits, 190, 200);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Eight_evaluations_for_each_variable_solve_a_sphere_also_when_restored(int islands)
    {
        var options = new RunOptions { Seed = 1, Evaluations = 8 * 400, Islands = islands, MigrationInterval = 150 };

        var tracker = new PlainLoop(TestProblems.Sphere(400), options).Run();

        Assert.Contains(tracker.History.Improvements, milestone => milestone.Search == LineSearch.Info.Number);
        Assert.InRange(tracker.Tally.Best!.Fitness.Cost, 0, 1e-12);
        var restored = new PlainLoop(TestProblems.Sphere(400), options) { RestoresEveryEpoch = true }.Run();
        Assert.Equal(tracker.History.Improvements, restored.History.Improvements);
    }

    [Fact]
    public void It_ends_early_where_the_gains_of_its_lines_do_not_add_up()
    {
        var problem = Problem.Minimize(x => Math.Pow(x.Sum() - 100, 2), Variable.Continuous("x", -500, 500).Repeat(1000));
        var sweep =
            new LineSweep(new AlgorithmSetup(problem.Space.Box, Settings.None, 1, new(50_000)), new Patch(0, 1000, 2), isSum: false);

        Dialogue.Drive(sweep, problem, 1500);

        Assert.True(sweep.IsFinished);
    }

    private static (Line Line, List<double> Places) Searched(Func<double, double> cost, double start, int most)
    {
        var (line, places) = (new Line(), new List<double>());
        for (line.Begin(start, most); !line.IsDone; line.Learn(cost(line.Wanted) - cost(start)))
        {
            places.Add(line.Wanted);
        }

        return (line, places);
    }
}
