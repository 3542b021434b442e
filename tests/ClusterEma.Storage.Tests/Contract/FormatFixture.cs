using ClusterEma.Algorithms.Auto.Searches;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Storage.Tests.Contract;

/// <summary>
/// The runs in the fixtures: one finished, one of `ema` that was let go after two epochs, one of `auto` that was let go with five searches
/// under way, and one of a program that never started.
/// </summary>
internal static class FormatFixture
{
    private const int AutoBudget = 12_000;

    // The best shares are the squares of the rates, and give 14.
    private static readonly ProblemSource Allocation = new("allocation.toml", """
        maximize = "sum(uses.rate[i] * sqrt(x[i]) for i in 1..3)"
        subject_to = ["sum(x) <= 14"]
        [data]
        uses = "uses.csv"
        [variables]
        x = { min = 0, max = "uses.most" }
        """)
    {
        Files = new SourceFiles([new("uses.csv", "rate,most\n1,10\n2,10\n3,12\n")]),
    };

    private static readonly ProblemSource Program = new("beam.toml", """
        minimize = "mass"
        [variables]
        width = { min = 1, max = 5 }
        [command]
        run = ["python3", "beam.py"]
        outputs = ["mass"]
        """)
    {
        Folder = "/models/beam",
    };

    private static readonly RunOptions AutoOptions = new()
    {
        Algorithm = "auto",
        Seed = 7,
        Islands = 5,
        Evaluations = AutoBudget,
        MigrationInterval = 200,
        StartingPoints = [[1, 1, 1], [2, 3, 4.5]],
    };

    public static string PathOf(int format) => Repository.PathOf($"tests/ClusterEma.Storage.Tests/Fixtures/format-{format}");

    public static void Check(RunStore store)
    {
        Assert.Equal(["program", "auto", "halfway", "finished"], store.List(9).Select(run => run.Id));
        Assert.Equal(RunState.Finished, store.Find("finished").State);
        Assert.Equal(store.Find("finished").Result.Best!.Value, store.History("finished").Improvements[^1].Fitness.Cost);
        Assert.Equal(Program with { Rules = FileRules.First }, store.Definition("program").Source);
        Assert.True(store.Definition("program").Source.Load().Problem.RunsCode);
        CheckEma(store);
        CheckAuto(store);
        Assert.True(store.Add("new"));
    }

    private static void CheckEma(RunStore store)
    {
        var run = store.Find("halfway");
        Assert.Equal(("ema", 2, 800), (run.Result.Algorithm, store.LoadCheckpoint("halfway")!.Epoch, run.Progress!.Evaluations));
        var result = Finish(store, "halfway");
        Assert.Equal(2000, result.Evaluations);
        Assert.InRange(result.Best!.Value, 0, run.Result.Best!.Value / 2);
    }

    private static void CheckAuto(RunStore store)
    {
        var (run, definition, history) = (store.Find("auto"), store.Definition("auto"), store.History("auto"));
        Assert.Equal(Allocation with { Rules = FileRules.First }, definition.Source);
        Assert.Equal(AutoOptions.StartingPoints, definition.Plan.StartingPoints);
        Assert.Equal(["sqp", "lshade", "ema-adaptive", "ema-adaptive", "cmaes"], run.Progress!.Islands.Select(island => island.Algorithm));
        Assert.Equal((Sense.Maximize, -6.0), (history.Sense, history.Improvements[0].Fitness.Cost));
        Assert.Contains(history.Improvements, milestone => milestone.Search == DescentSearches.Descent.Number);
        Assert.True(Assert.Single(run.Result.Best!.Constraints).IsSatisfied);

        var result = Finish(store, "auto");
        Assert.Equal((AutoBudget, true), (result.Evaluations, result.Best!.IsFeasible));
        Assert.Equal(14, result.Best.Value, 1e-6);
    }

    private static RunResult Finish(RunStore store, string id)
    {
        var (run, definition, checkpoint) = (store.Find(id), store.Definition(id), store.LoadCheckpoint(id)!);
        var (problem, plan) = (definition.Source.Load().Problem, definition.Plan);
        var (tracker, islands) = Resumption.Of(problem, plan, checkpoint.Tracker, checkpoint.Islands);
        Assert.Equal((RunState.Interrupted, checkpoint.Epoch), (run.State, tracker.Epoch));
        Assert.Equal(run.Result.Fingerprint(), tracker.Result("", null, 0).Fingerprint());

        // A build whose algorithms have changed finds the same without them.
        var (tally, kept) = Resumption.Findings(problem, plan, checkpoint.Tracker, checkpoint.Islands);
        Assert.Equal(run.Result.Fingerprint(), tally.Result("", null, 0).Fingerprint());
        Assert.All(kept, (own, island) => Assert.Equal((plan.Migrants, tally.EvaluationsOn(island)), (own.Best.Count, own.Evaluations)));
        Assert.Equal(tally.Best!.Fitness, kept.Min(own => own.Best[0].Fitness));

        var claim = store.Claim(id, Owner.New(), onCluster: false);
        while (tracker.Stop is null)
        {
            RunEpoch(problem, plan, tracker, islands);
        }

        store.End(claim, new Ending(RunState.Finished, tracker.Result(id, tracker.Stop, 1), tracker.History));
        return store.Find(id).Result;
    }

    private static void RunEpoch(Problem problem, RunPlan plan, RunTracker tracker, byte[][] states)
    {
        using var evaluator = problem.CreateBoxEvaluator();
        var orders = tracker.Orders();
        tracker.Close([.. orders.Select((order, i) =>
        {
            var island = plan.CreateIsland(problem, i);
            Archive.Restore(states[i], island.Persist);
            island.BeginEpoch(order, []);
            while (!island.IsEpochOver)
            {
                island.Advance((in Points points, in Outputs outputs) =>
                {
                    evaluator.Evaluate(points, outputs);
                    return points.Count;
                });
            }

            var report = island.Report();
            states[i] = Archive.Save(island.Persist);
            return report;
        })]);
    }
}
