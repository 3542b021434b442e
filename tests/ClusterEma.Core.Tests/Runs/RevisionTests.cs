using ClusterEma.Algorithms;
using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Registry;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Core.Tests.Runs;

/// <summary>States that another revision of a search has saved.</summary>
public sealed class RevisionTests
{
    private static readonly Problem Valley = Problem.Minimize(Depth, Variable.Continuous("x", -5, 5).Repeat(6), Variable.Log("y", 0.1, 9));

    public static TheoryData<string> Algorithms { get; } = [.. AlgorithmRegistry.All.Select(algorithm => algorithm.Name), "auto,de"];

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_checkpoint_of_an_earlier_revision_keeps_its_findings_and_goes_on_without_its_search(string algorithm)
    {
        var options = OptionsOf(algorithm) with { StartingPoints = [[4, 4, 4, 4, 4, 4, 0.3]] };
        var plan = Planner.Plan(Valley, options);
        byte[][] islands = [];
        var saved = new PlainLoop(Valley, options)
        {
            AfterEpoch = (tracker, each) =>
                (islands = [.. each.Select(island => Archive.Save(island.Persist))]) is [_, ..] && tracker.Epoch < 2,
        }.Run();

        // Whatever follows the findings may have any length and meaning in another revision.
        Resumption Resume() => Resumption.Of(
            Valley, plan, [.. saved.Save(Shifted(plan, -1)), 1, 2, 3],
                [.. islands.Select(state => state[..^9].Concat(new byte[50]).ToArray())]);
        var resumed = Resume();
        Assert.Equal(saved.Result("", null, 0).Fingerprint(), resumed.Tracker.Result("", null, 0).Fingerprint());
        Assert.Contains("saved by build 7", Assert.Single(resumed.Tracker.Result("", null, 0).Warnings), StringComparison.Ordinal);

        var ended = new PlainLoop(Valley, options) { From = resumed }.Run();
        var restored = new PlainLoop(Valley, options) { From = Resume(), RestoresEveryEpoch = true }.Result();

        Assert.Equal(6000, ended.Evaluations);
        Assert.True(ended.Tally.Best!.Fitness.Beats(saved.Tally.Best!.Fitness));
        Assert.Equal(saved.History.Improvements.SkipLast(1), ended.History.Improvements.Take(saved.History.Improvements.Count - 1));
        Assert.Equal(ended.Result("", ended.Stop, 0).Fingerprint(), restored.Fingerprint());
        Assert.DoesNotContain(restored.Warnings, IsOfRevision);
    }

    [Theory]
    [InlineData("auto", 0)]
    [InlineData("auto", 700)]
    [InlineData("auto", 5999)]
    [InlineData("ema", 700)]
    public void A_save_of_an_earlier_revision_still_takes_the_values_of_the_points_it_handed_out(string algorithm, int evaluations)
    {
        var (options, first) = (OptionsOf(algorithm), new AskTell(Valley, OptionsOf(algorithm)));
        for (var asked = first.Ask(); first.Result.Evaluations + asked.Count <= evaluations; asked = first.Ask())
        {
            first.Tell(asked.Select(Depth));
        }

        var (handedOut, before) = (first.Ask(), first.Result);
        var run = AskTell.Restore(first.SaveAs(Shifted(Planner.Plan(Valley, options), -1)), Valley, options);
        Assert.Equal(before.Fingerprint(), run.Result.Fingerprint());
        Assert.Single(run.Result.Warnings);

        run = AskTell.Restore(run.Save(), Valley, options);
        Assert.Equal(handedOut, run.Ask());
        run.Tell(handedOut.Select((point, i) => i == handedOut.Count - 1 ? -1 : Depth(point)));
        Assert.Equal(before.Evaluations + handedOut.Count, run.Result.Evaluations);
        while (!run.IsDone)
        {
            run.Tell(run.Ask().Select(Depth));
            run = run.Result.Evaluations % 7 == 0 ? AskTell.Restore(run.Save(), Valley, options) : run;
        }

        Assert.Equal((6000, -1, 0), (run.Result.Evaluations, run.Result.Best!.Value, run.Result.Warnings.Count(IsOfRevision)));
        Assert.Equal(handedOut[^1], run.Result.Best.ToArray());
    }

    [Fact]
    public void A_save_of_a_later_revision_is_refused_with_both_revisions_and_the_remedy()
    {
        var options = OptionsOf("de");
        var state = new AskTell(Valley, options).SaveAs(Shifted(Planner.Plan(Valley, options), 1));

        Assert.Equal(
            "The run was saved by build 7, in which the algorithm 'de' has revision 2. This build has revision 1. "
            + "Go on with that build or a later one.",
            Assert.Throws<InputException>(() => AskTell.Restore(state, Valley, options)).Message);
    }

    [Fact]
    public void Each_search_of_auto_has_a_number_and_a_name_of_its_own_and_an_unknown_one_is_refused()
    {
        Assert.All(SearchRegistry.All, search => Assert.InRange(search.Number, 1, SearchName.Known.Number - 1));
        Assert.Distinct(AlgorithmRegistry.Searches.Select(search => search.Number));
        Assert.Distinct(AlgorithmRegistry.Searches.Select(search => search.Name));
        var unknown = BitConverter.GetBytes(SearchName.Known.Number).Concat(new byte[100]).ToArray();
        Assert.Throws<InvalidDataException>(() => Archive.Read(unknown, archive => SearchTask.Persist(archive, null)));
    }

    private static bool IsOfRevision(string warning) => warning.Contains("saved by", StringComparison.Ordinal);

    private static double Depth(Candidate x) =>
        x.Zip(x.Skip(1), (a, b) => (100 * (b - (a * a)) * (b - (a * a))) + ((a - 1) * (a - 1))).Sum();

    private static RunOptions OptionsOf(string algorithm) => new() { Algorithm = algorithm, Seed = 3, Islands = 2, Evaluations = 6000 };

    private static Stamp Shifted(RunPlan plan, int by) =>
        new("build 7", Stamp.Of(plan, "").Revisions.ToDictionary(part => part.Key, part => part.Value + by));
}
