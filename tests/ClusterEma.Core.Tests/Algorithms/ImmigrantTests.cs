using ClusterEma.Model;
using ClusterEma.Registry;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Core.Tests.Algorithms;

/// <summary>What every algorithm in the registry promises on an archipelago.</summary>
public sealed class ImmigrantTests
{
    private const int Dimension = 30;

    public static TheoryData<string> Names => ContractTests.Undirected;

    [Theory]
    [MemberData(nameof(Names))]
    public void A_much_better_immigrant_improves_the_later_search_unless_that_is_random(string name)
    {
        var immigrant = Immigrant(3.01);
        var (alone, helped) = (LaterBest(name, null), LaterBest(name, immigrant));
        Assert.InRange(helped, name == "random" ? alone : 0, name == "random" ? alone : alone / 2);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Failed_infeasible_and_repeated_immigrants_leave_every_point_in_the_box(string name)
    {
        var dialogue = new Dialogue(name, Dimension);
        Evaluated[] immigrants =
            [Immigrant(10) with { Fitness = Fitness.Failed }, Immigrant(-10) with { Fitness = new(-1e300, 5) }, Immigrant(3)];
        for (var batch = 0; batch < 20; batch++)
        {
            Assert.True(dialogue.Step(Cost).SelectMany(point => point).All(x => Math.Abs(x) <= 10));
            Array.ForEach(immigrants, dialogue.Algorithm.Welcome);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_copy_restored_between_ask_and_tell_asks_the_same_then_and_later(string name)
    {
        var original = new Dialogue(name, Dimension);
        for (var batch = 0; batch < 40; batch++)
        {
            original.Algorithm.Ask();
            var copy = new Dialogue(name, Dimension);
            Archive.Restore(Archive.Save(original.Algorithm.Persist), copy.Algorithm.Persist);
            Assert.True(Flat(original.Asked).SequenceEqual(Flat(copy.Asked)));
            foreach (var dialogue in new[] { original, copy })
            {
                dialogue.Tell(Cost);
                dialogue.Algorithm.Welcome(Immigrant(3 + (1.0 / (batch + 1))));
            }

            Assert.True(Flat(original.Step(Cost)).SequenceEqual(Flat(copy.Step(Cost))));
        }

        static IEnumerable<double> Flat(double[][] points) => points.SelectMany(point => point);
    }

    [Fact]
    public void A_list_of_algorithms_is_dealt_to_the_islands_in_turn_and_migration_helps_them()
    {
        var problem = TestProblems.Sphere(10);
        var options = new RunOptions { Algorithm = "seto,de,random", Islands = 6, Evaluations = 30_000, MigrationInterval = 250, Seed = 2 };
        var plan = Planner.Plan(problem, options);
        Assert.Equal(
            ["seto", "de", "random", "seto", "de", "random"],
            Enumerable.Range(0, 6).Select(island => plan.AlgorithmOf(island).Name));

        var mixed = new PlainLoop(problem, options).Result();
        Assert.Equal(mixed.Fingerprint(), new PlainLoop(problem, options) { RestoresEveryEpoch = true }.Result().Fingerprint());
        Assert.InRange(mixed.Best!.Value, 0, new PlainLoop(problem, options with { Migrants = 0 }).Result().Best!.Value);
    }

    [Fact]
    public void All_algorithms_share_one_archipelago()
    {
        var names = string.Join(',', AlgorithmRegistry.All.Select(algorithm => algorithm.Name));
        var budget = 5000 * AlgorithmRegistry.All.Count;
        var options = new RunOptions { Algorithm = names, Evaluations = budget, MigrationInterval = 250, Seed = 2 };
        var result = new PlainLoop(TestProblems.Sphere(5), options).Result();
        Assert.Equal(options.Evaluations, result.Evaluations);
        Assert.InRange(result.Best!.Value, 0, 1e-6);
    }

    private static double Cost(double[] point, int index) => TestProblems.SquaredDistance(point, 3);

    private static Evaluated Immigrant(double coordinate)
    {
        double[] point = [.. Enumerable.Repeat(coordinate, Dimension)];
        return new(point, [Cost(point, 0)], new Fitness(Cost(point, 0), 0));
    }

    // The geometric mean over five seeds of the best in 1500 more evaluations. Asking for the immigrant itself earns nothing.
    private static double LaterBest(string name, Evaluated? immigrant) => Math.Exp(Enumerable.Range(1, 5).Average(seed =>
    {
        var dialogue = new Dialogue(name, Dimension, (ulong)seed);
        dialogue.Step(Cost);
        if (immigrant is not null)
        {
            dialogue.Algorithm.Welcome(immigrant);
        }

        // In so many, a model solves the sphere without help.
        var later = new List<double[]>();
        while (later.Count < (name == "surrogate" ? 8 : 1500))
        {
            later.AddRange(dialogue.Step(Cost));
        }

        return Math.Log(later.Where(point => immigrant?.Point.SequenceEqual(point) != true).Min(point => Cost(point, 0)));
    }));
}
