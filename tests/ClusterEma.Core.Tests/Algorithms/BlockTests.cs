using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Auto;
using ClusterEma.Algorithms.Blocks;
using ClusterEma.Model;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class BlockTests
{
    private const int Dimension = 180;

    [Fact]
    public void Shuffled_blocks_of_any_size_are_found_exactly()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            var blocks = Shuffled(random, [.. Enumerable.Range(0, 4).Select(_ => random.Next(5, 45))]);

            var search = Searched(Of(blocks, _ => 1), 4000, seed);

            Assert.Equal(Texts(blocks), Texts(search.Blocks));
        }
    }

    [Fact]
    public void A_block_that_a_heavier_one_hides_in_its_rounding_is_found_once_that_is_solved()
    {
        var blocks = Shuffled(new Random(1), [60, 20]);
        var problem = Of(blocks, block => block == 0 ? 1e16 : 1);

        Assert.Equal(Texts(blocks[..1]), Texts(Searched(problem, 2000).Blocks));
        Assert.Equal(Texts(blocks), Texts(Searched(problem, 60_000).Blocks));
    }

    [Fact]
    public void Where_nothing_separates_it_gives_up_early()
    {
        Assert.All(
            [Landscapes.Valley(400), Of([[.. Enumerable.Range(0, Dimension)]], _ => 1), TestProblems.Sphere(400)],
            problem => Assert.True(Searched(problem, 12 * 400).IsFinished));
    }

    [Fact]
    public void The_default_search_gains_many_digits_by_them_and_may_be_restored_at_any_epoch()
    {
        var problem = Of(Shuffled(new Random(2), [12, 12, 12, 12, 12, 12]), block => Math.Pow(100, block), isSmooth: false);
        var options = new RunOptions { Seed = 1, Evaluations = 60_000, MigrationInterval = 777 };

        var result = new PlainLoop(problem, options).Result();

        var without = new PlainLoop(problem, options with { Parameters = new Dictionary<string, double> { ["blocks"] = 0 } }).Result();
        Assert.InRange(result.Best!.Value, 0, 1e-3 * without.Best!.Value);
        Assert.Equal(result.Fingerprint(), new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result().Fingerprint());
    }

    private static IEnumerable<string> Texts(IEnumerable<int[]> blocks) => blocks.Select(block => string.Join(' ', block.Order())).Order();

    private static int[][] Shuffled(Random random, int[] sizes)
    {
        int[] order = [.. Enumerable.Range(0, Dimension)];
        random.Shuffle(order);
        return [.. sizes.Select((size, k) => order.Skip(sizes.Take(k).Sum()).Take(size).ToArray())];
    }

    // In each block the squares of the running sums, or the root of those, and a sphere over all.
    private static Problem Of(int[][] blocks, Func<int, double> weight, bool isSmooth = true) => TestProblems.Of(
        [Variable.Continuous("x", -5, 5).Repeat(Dimension)],
        (x, _) =>
        {
            var cost = TestProblems.SquaredDistance(x, 1);
            for (var k = 0; k < blocks.Length; k++)
            {
                var (running, sum) = (0.0, 0.0);
                foreach (var i in blocks[k])
                {
                    running += x[i] - 1;
                    sum += running * running;
                }

                cost += weight(k) * (isSmooth ? sum : Math.Sqrt(sum));
            }

            return cost;
        });

    private static BlockSearch Searched(Problem problem, long budget, int seed = 1)
    {
        var settings = new Settings(AutoAlgorithm.Info, new Dictionary<string, double>());
        var search = new BlockSearch(new AlgorithmSetup(problem.Space.Box, settings, (ulong)seed, new Horizon(budget)));
        using var evaluator = problem.CreateBoxEvaluator();
        while (budget > 0 && !search.IsFinished)
        {
            var points = search.Ask();
            var outputs = new Outputs(points.Count, problem.Layout);
            evaluator.Evaluate(points, outputs);
            budget -= points.Count;
            search.Tell([.. Enumerable.Range(0, points.Count).Select(row => problem.Judge(outputs.Row(row)))], outputs);
        }

        return search;
    }
}
