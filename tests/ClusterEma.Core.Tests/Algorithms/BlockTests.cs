using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Auto;
using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Algorithms.Blocks;
using ClusterEma.Islands;

namespace ClusterEma.Core.Tests.Algorithms;

public sealed class BlockTests
{
    private const int Dimension = 200;

    [Fact]
    public void Shuffled_blocks_of_any_size_are_found_exactly()
    {
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            var (dimension, largest) = seed % 2 == 0 ? (Dimension, 45) : (random.Next(20, 40), 5);
            var blocks = Shuffled(random, [.. Enumerable.Range(0, 4).Select(_ => random.Next(2, largest))], dimension);

            var found = Grouped(Of(blocks, _ => 1, dimension: dimension), seed).Found;

            Assert.Equal(Texts(blocks), Texts(found.Groups));
            Assert.Equal(blocks.Max(block => block.Length) is <= 4 and var size ? size : 0, found.Block);
            Assert.False(found.AreLinked);
        }
    }

    [Fact]
    public void A_variable_that_two_blocks_share_goes_to_one_of_them()
    {
        int[][] blocks = [[.. Enumerable.Range(0, 30)], [.. Enumerable.Range(28, 30)], [.. Enumerable.Range(56, 30)]];

        var found = Grouped(Of(blocks, _ => 1), seed: 1).Found;

        var groups = found.Groups;
        Assert.True(found.AreLinked);
        Assert.Equal(Enumerable.Range(0, 86), groups.SelectMany(group => group).Order());
        Assert.Equal(3, groups.Length);
        Assert.All(groups, group => Assert.Contains(blocks, block => !group.Except(block).Any()));
    }

    [Fact]
    public void Pairs_that_interact_only_in_places_are_found_around_other_points()
    {
        var pairs = Shuffled(new Random(3), [.. Enumerable.Repeat(2, 10)], 20);
        var problem = TestProblems.Of([Variable.Continuous("x", -5, 5).Repeat(20)], (x, _) =>
        {
            var values = x.ToArray();
            return pairs.Sum(pair => Math.Floor(Math.Max(0, values[pair[0]] * values[pair[1]] / 3)));
        });

        Assert.Equal(Texts(pairs), Texts(Grouped(problem, seed: 1).Found.Groups));
    }

    [Fact]
    public void A_block_that_a_heavier_one_hides_in_its_rounding_is_found_once_that_is_solved()
    {
        var blocks = Shuffled(new Random(1), [30, 20]);
        var problem = Of(blocks, block => block == 0 ? 1e16 : 1);
        var first = Grouped(problem, seed: 1).Found.Groups;
        var search = new BlockSearch(Setup(problem, 1), new Patch(0, Dimension, 2), first);

        Dialogue.Drive(search, problem, 25_000);

        Assert.Equal(Texts(blocks[..1]), Texts(first));
        Assert.Equal(Texts(blocks), Texts(search.Groups));
    }

    [Fact]
    public void Where_nothing_separates_it_gives_up_early() => Assert.All(
        [Landscapes.Valley(Dimension), Of([[.. Enumerable.Range(0, Dimension)]], _ => 1)],
        problem =>
        {
            var probe = new GroupingProbe(Setup(problem, 1), Structure.None);
            Dialogue.Drive(probe, problem, 8 * Dimension);
            Assert.Equal((true, 0, 0), (probe.IsFinished, probe.Found.Block, probe.Found.Groups.Length));
        });

    [Fact]
    public void A_block_too_large_for_a_matrix_is_solved_by_a_descent_while_others_change_the_cost()
    {
        int[][] blocks = [[.. Enumerable.Range(0, 260)], [.. Enumerable.Range(260, 6)]];
        var problem = Of(blocks, block => block == 0 ? 1e-3 : 1, dimension: 270);
        var search = new BlockSearch(Setup(problem, 1), new Patch(0, 270, 2), blocks);

        Dialogue.Drive(search, problem, 25_000);

        Assert.InRange(search.LeaderFitness.Cost, 0, 1e-6);
    }

    [Fact]
    public void Shuffled_small_blocks_are_solved_like_neighbouring_ones()
    {
        // Each pair has a narrow well at (3, 3), which no move of one variable reaches from the wide one at (−3, −3).
        static double Wells(double a, double b) =>
            Math.Min(1 + (0.01 * TestProblems.SquaredDistance([a, b], -3)), TestProblems.SquaredDistance([a, b], 3));
        static double Solved(int[][] pairs, Dictionary<string, double> parameters) => new PlainLoop(
            Problem.Minimize(x => pairs.Sum(pair => Wells(x[pair[0]], x[pair[1]])), Variable.Continuous("x", -5, 5).Repeat(40)),
            new() { Seed = 1, Evaluations = 14_000, Parameters = parameters }).Result().Best!.Value;
        var shuffled = Shuffled(new Random(4), [.. Enumerable.Repeat(2, 20)], 40);

        Assert.InRange(Solved([.. Enumerable.Range(0, 40).Chunk(2)], []), 0, 1e-6);
        Assert.InRange(Solved(shuffled, []), 0, 1e-6);
        Assert.InRange(Solved(shuffled, Off("blocks")), 1, 20);
    }

    [Theory]
    [InlineData(10, 2, 2)]
    [InlineData(10, 4, 0)]
    [InlineData(40, 4, 4)]
    public void Among_few_variables_only_pairs_are_left_to_the_coordinate_search(int dimension, int size, int block)
    {
        var problem = Of(Shuffled(new Random(1), [size, size], dimension), _ => 1, dimension: dimension);

        Assert.Equal(block, Grouped(problem, seed: 1).Found.Block);
    }

    [Fact]
    public void Islands_take_blocks_earn_their_budget_by_them_and_may_be_restored_at_any_epoch()
    {
        var problem = Of(Shuffled(new Random(2), [12, 12, 12, 12, 12, 12]), block => Math.Pow(100, block), isSmooth: false);
        var options = new RunOptions { Seed = 1, Evaluations = 64_000, Islands = 2, MigrationInterval = 777 };
        List<IslandReport[]> epochs = [];

        var result = new PlainLoop(problem, options)
        {
            AfterEpoch = (tracker, islands) =>
            {
                var isShared = tracker.SearchOn(0) == BlockSearches.Info.Name && tracker.SearchOn(1) == BlockSearches.Info.Name;
                epochs.AddRange(isShared ? [[.. islands.Select(island => island.Report())]] : []);
                return true;
            },
        }.Result();

        static double? Promise(IslandReport report) => (report.Assignment as TaskReport)?.Promise;
        Assert.InRange(epochs.Count, 20, 50);
        Assert.All(epochs.Skip(1).Zip(epochs.Skip(2)), pair => Assert.Equal(
            Promise(pair.First[0]) > Promise(pair.First[1]), pair.Second[0].Evaluations > pair.Second[1].Evaluations));
        var without = new PlainLoop(problem, options with { Parameters = Off("blocks") }).Result();
        Assert.InRange(result.Best!.Value, 0, 1e-3 * without.Best!.Value);
        Assert.Equal(result.Fingerprint(), new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result().Fingerprint());
    }

    private static Dictionary<string, double> Off(string part) => new() { [part] = 0 };

    private static IEnumerable<string> Texts(IEnumerable<int[]> blocks) => blocks.Select(block => string.Join(' ', block.Order())).Order();

    private static int[][] Shuffled(Random random, int[] sizes, int dimension = Dimension)
    {
        int[] order = [.. Enumerable.Range(0, dimension)];
        random.Shuffle(order);
        return [.. sizes.Select((size, k) => order.Skip(sizes.Take(k).Sum()).Take(size).ToArray())];
    }

    // In each block the squares of the running sums, or the root of those, and a sphere over all.
    private static Problem Of(int[][] blocks, Func<int, double> weight, bool isSmooth = true, int dimension = Dimension) => TestProblems.Of(
        [Variable.Continuous("x", -5, 5).Repeat(dimension)],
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

    private static AlgorithmSetup Setup(Problem problem, int seed) =>
        new(problem.Space.Box, new Settings(AutoAlgorithm.Info, new Dictionary<string, double>()), (ulong)seed, new Horizon(100_000));

    private static GroupingProbe Grouped(Problem problem, int seed)
    {
        var probe = new GroupingProbe(Setup(problem, seed), Structure.None);
        Dialogue.Drive(probe, problem, 10_000);
        return probe;
    }
}
