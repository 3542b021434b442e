using System.Security.Cryptography;
using ClusterEma.Cluster.Service;
using ClusterEma.Registry;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Cluster.Tests;

/// <summary>
/// Fails when a search's path or its saved layout changes and no revision does. It digests every state of several runs, and revisions.txt
/// has the digest that belongs to each algorithm's revisions.
/// </summary>
public sealed class RevisionGuardTests
{
    private static readonly string[] Recorded = File.ReadAllLines(Repository.PathOf("tests/ClusterEma.Cluster.Tests/revisions.txt"));

    public static TheoryData<string> Algorithms { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name)];

    [SkippableTheory]
    [MemberData(nameof(Algorithms))]
    public void A_search_takes_the_path_and_saves_the_states_of_its_revision(string name) =>
        Assert.Empty(AlgorithmRegistry.Find(name).Scheduler.Searches.Select(search => search.Number).Except(Check(name, null)));

    [SkippableTheory]
    [InlineData("auto")]
    [InlineData("ema")]
    public void So_does_one_with_many_points_in_flight(string name) => Check(name, 24);

    // Returns the searches that took part.
    private static HashSet<int> Check(string name, int? parallel)
    {
        Skip.IfNot(Recorded.Contains($"arithmetic {Arithmetic.Id}"), $"This machine's math functions ({Arithmetic.Id}) round differently.");
        var algorithm = AlgorithmRegistry.Find(name);
        var key = $"{name} format={Archive.CurrentFormat} engine={Stamp.EngineRevision} algorithm={algorithm.Revision} "
            + $"scheduler={algorithm.Scheduler.Revision} ";
        key = parallel is null ? key : $"parallel={parallel} {key}";
        var (digest, searches) = Trace(name, parallel);

        var known = Array.Find(Recorded, line => line.StartsWith(key, StringComparison.Ordinal));
        Assert.True(known is not null, $"Add this line to revisions.txt: {key}{digest}");
        Assert.True(known == key + digest, $"The path or the saved state of {name} has changed. Raise the revision of the part that did.");
        return searches;
    }

    private static (string Digest, HashSet<int> Searches) Trace(string algorithm, int? parallel)
    {
        var options = new RunOptions { Algorithm = algorithm, Seed = 1, Islands = 2, Evaluations = 3000, Parallel = parallel };
        var searches = new HashSet<int>();
        var limited = Valley(3).SubjectTo("sum", x => x.Sum(), Limit.EqualTo(2)).SubjectTo("first", x => x[0], Limit.AtMost(0.5));
        var stepped = Problem.Minimize(x => Depth(x), Variable.Integer("n", -9, 9).Repeat(4));
        var separable = Problem.Minimize(x => x.Sum(value => Math.Abs(value - 1)), Variable.Continuous("x", -5, 5).Repeat(200));
        var blocks = Problem.Minimize(
            x => Math.Pow(x.Take(20).Sum() - 1, 2) + x.Sum(value => value * value), Variable.Continuous("x", -5, 5).Repeat(162));
        var tradeOff = Problem.TradeOff(
            [Goal.Minimize("depth"), Goal.Maximize("sum")], x =>
                new Response(Depth(x), x.Sum()), Variable.Continuous("x", -5, 5).Repeat(3));
        var fit = Problem.Fit(
            5, x => Enumerable.Range(1, 5).Select(t => (x[0] * Math.Sin(x[1] * t)) - t), Variable.Continuous("x", -5, 5).Repeat(2));
        List<(Problem, RunOptions)> runs =
            [(Valley(4), options), (limited, options with { StartingPoints = [[1, 1, 0]] }), (stepped, options)];
        runs.AddRange(algorithm is "auto" or "ema-pareto" or "nsga2"
            ? [(tradeOff, options with { Evaluations = 200 }), (tradeOff, options with { Evaluations = 9000 })]
            : []);

        // Each of these leads a scheduler through other stages.
        runs.AddRange(AlgorithmRegistry.Find(algorithm).Scheduler.Searches.Count == 0 ? [] :
        [
            (Valley(4), options with { Evaluations = 300 }), (Valley(4), options with { Evaluations = 30_000, Islands = 5, Target = -1 }),
            (Valley(3), options with { Evaluations = 20_000 }), (limited, options with { Evaluations = 12_000 }),
            (Valley(170), options with { Evaluations = 12_000, Islands = 3 }), (separable, options),
            (Problem.Minimize(x => Depth(x), Variable.Continuous("x", -1e6, 1e6).Repeat(3)), options with { Evaluations = 12_000 }),
            (Problem.Minimize(x => x.Sum(Math.Sin), Variable.Continuous("x", 0, 9).Repeat(5))
                .SubjectTo("sum", x => x.Sum(), Limit.EqualTo(20)),
                options with { Evaluations = 12_000 }),
            (Problem.Minimize(x => Depth(x), Variable.Permutation("p", 6), Variable.Integer("n", 0, 3).Repeat(3), Variable.Log("x", 1, 2))
                .SubjectTo("sum", x => x.Vector("n").Sum(), Limit.EqualTo(4)), options),
            (fit, options), (fit, options with { StartingPoints = [[1, 1]], Evaluations = 20_000 }),
            (blocks, options with { Evaluations = 60_000 }),
            (Valley(3).AsNoisy(), options with { Evaluations = 400 }),
        ]);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (problem, each) in runs)
        {
            new PlainLoop(problem, each)
            {
                AfterEpoch = (tracker, islands) =>
                {
                    searches.UnionWith(islands.Select((_, island) => tracker.SearchOn(island)?.Number ?? 0));
                    searches.UnionWith(tracker.History.Improvements.Select(milestone => milestone.Search));
                    hash.AppendData(Archive.Save(tracker.Persist));
                    Array.ForEach(islands, island => hash.AppendData(Archive.Save(island.PersistWithEpoch)));
                    return true;
                },
            }.Run();
        }

        return (Convert.ToHexStringLower(hash.GetHashAndReset())[..16], searches);
    }

    private static Problem Valley(int variables) => Problem.Minimize(x => Depth(x), Variable.Continuous("x", -5, 5).Repeat(variables));

    private static double Depth(Candidate x) =>
        x.Zip(x.Skip(1), (a, b) => (100 * (b - (a * a)) * (b - (a * a))) + ((a - 1) * (a - 1))).Sum();
}
