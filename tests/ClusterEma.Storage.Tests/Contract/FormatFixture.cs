using ClusterEma.Algorithms.Auto;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Problems.Sources;
using ClusterEma.Problems.Text;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Storage.Tests.Contract;

/// <summary>
/// The runs in the fixtures: one finished, one of `ema` that was let go after two epochs, one of `auto` that was let go with five tactics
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

    public static void Fill(RunStore store)
    {
        var owner = new Owner("fixture", "");
        store.End(store.Start("finished", owner), RunState.Finished);
        LetGo(store, "halfway", Samples.Definition, owner, ledger => ledger.Epoch == 2);
        LetGo(store, "auto", Define(Allocation, AutoOptions), owner, ledger => ledger.Evaluations > AutoBudget / 6);
        Create(store, "program", Define(Program, new RunOptions { Seed = 7, Evaluations = 100 }));
    }

    public static void Check(RunStore store)
    {
        Assert.Equal(["program", "auto", "halfway", "finished"], store.List(9).Select(run => run.Id));
        Assert.Equal(RunState.Finished, store.Find("finished").State);
        Assert.Equal(store.Find("finished").Result.Best!.Value, store.History("finished").Improvements[^1].Fitness.Cost);
        Assert.Equal(Program, store.Definition("program").Source);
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
        Assert.Equal(Allocation, definition.Source);
        Assert.Equal(AutoOptions.StartingPoints, definition.Plan.StartingPoints);
        Assert.Equal(["sqp", "lshade", "ema-adaptive", "ema-adaptive", "cmaes"], run.Progress!.Islands.Select(island => island.Algorithm));
        Assert.Equal((Sense.Maximize, -6.0), (history.Sense, history.Improvements[0].Fitness.Cost));
        Assert.Contains(history.Improvements, milestone => milestone.Tactic == Tactic.Descent);
        Assert.True(Assert.Single(run.Result.Best!.Constraints).IsSatisfied);

        var result = Finish(store, "auto");
        Assert.Equal((AutoBudget, true), (result.Evaluations, result.Best!.IsFeasible));
        Assert.Equal(14, result.Best.Value, 1e-6);
    }

    private static RunDefinition Define(ProblemSource source, RunOptions options) =>
        new(source, Planner.Plan(source.Load().Problem, options));

    private static Ledger Create(RunStore store, string id, RunDefinition definition)
    {
        var ledger = new Ledger(definition.Source.Load().Problem, definition.Plan);
        Assert.True(store.Create(definition, ledger.Result(id, null, 0), onCluster: true));
        return ledger;
    }

    private static void LetGo(RunStore store, string id, RunDefinition definition, Owner owner, Func<Ledger, bool> isFarEnough)
    {
        var (problem, plan, ledger) = (definition.Source.Load().Problem, definition.Plan, Create(store, id, definition));
        var claim = store.Claim(id, owner, onCluster: true);
        var states = Enumerable.Range(0, plan.Islands).Select(i => Archive.Save(plan.CreateIsland(problem, i).Persist)).ToArray();
        while (!isFarEnough(ledger))
        {
            RunEpoch(problem, plan, ledger, states);
        }

        store.Renew(claim, ledger.Progress(new IslandReport?[plan.Islands], 0.5));
        var checkpoint = new Checkpoint(ledger.Epoch, 0.5, Archive.Save(ledger.Persist), states);
        store.Save(claim, checkpoint, ledger.Result(id, null, 0.5), ledger.History);
        store.Release(claim);
    }

    private static RunResult Finish(RunStore store, string id)
    {
        var (run, definition, checkpoint) = (store.Find(id), store.Definition(id), store.LoadCheckpoint(id)!);
        var (problem, plan) = (definition.Source.Load().Problem, definition.Plan);
        var ledger = new Ledger(problem, plan);
        Archive.Restore(checkpoint.Ledger, ledger.Persist);
        Assert.Equal((RunState.Interrupted, checkpoint.Epoch), (run.State, ledger.Epoch));
        Assert.Equal(run.Result.Fingerprint(), ledger.Result("", null, 0).Fingerprint());

        var claim = store.Claim(id, Owner.New(), onCluster: false);
        while (ledger.Stop is null)
        {
            RunEpoch(problem, plan, ledger, checkpoint.Islands);
        }

        store.End(claim, new Ending(RunState.Finished, ledger.Result(id, ledger.Stop, 1), ledger.History));
        return store.Find(id).Result;
    }

    private static void RunEpoch(Problem problem, RunPlan plan, Ledger ledger, byte[][] states)
    {
        using var evaluator = problem.CreateBoxEvaluator();
        var orders = ledger.Orders();
        ledger.Close([.. orders.Select((order, i) =>
        {
            var island = plan.CreateIsland(problem, i);
            Archive.Restore(states[i], island.Persist);
            island.BeginEpoch(order.Allowance, [], order.Brief);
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
