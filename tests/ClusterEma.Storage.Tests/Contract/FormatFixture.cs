using ClusterEma.Model;
using ClusterEma.Runs;
using ClusterEma.State;
using ClusterEma.Storage;

namespace ClusterEma.Tests.Contract;

/// <summary>The runs in the fixtures: one finished, and one of `ema` that was let go after two epochs.</summary>
internal static class FormatFixture
{
    public static string PathOf(int format) => Repository.PathOf($"tests/ClusterEma.Storage.Tests/Fixtures/format-{format}");

    public static void Fill(RunStore store)
    {
        var owner = new Owner("fixture", "");
        store.End(store.Start("finished", owner), RunState.Finished);
        var claim = store.Start("halfway", owner, onCluster: true);
        var (problem, plan) = (Samples.Definition.Source.Load().Problem, Samples.Definition.Plan);
        var ledger = new Ledger(problem, plan);
        var states = Enumerable.Range(0, plan.Islands).Select(i => Saved(plan.CreateIsland(problem, i).Persist)).ToArray();
        while (ledger.Epoch < 2)
        {
            RunEpoch(problem, plan, ledger, states);
        }

        store.Renew(claim, ledger.Progress([null, null], 0.5));
        store.Save(
            claim, new Checkpoint(ledger.Epoch, 0.5, Saved(ledger.Persist), states), ledger.Result("halfway", null, 0.5), ledger.History);
        store.Release(claim);
    }

    public static void Check(RunStore store)
    {
        Assert.Equal(
            [("halfway", RunState.Interrupted), ("finished", RunState.Finished)], store.List(9).Select(run => (run.Id, run.State)));
        Assert.Equal(store.Find("finished").Result.Best!.Value, store.History("finished").Improvements[^1].Fitness.Cost);
        var (run, definition, checkpoint) = (store.Find("halfway"), store.Definition("halfway"), store.LoadCheckpoint("halfway")!);
        var (problem, plan) = (definition.Source.Load().Problem, definition.Plan);
        var ledger = new Ledger(problem, plan);
        Restore(ledger.Persist, checkpoint.Ledger);
        Assert.Equal(("ema", 2, 2, 800), (plan.Algorithm, checkpoint.Epoch, ledger.Epoch, run.Progress!.Evaluations));
        Assert.Equal(run.Result.Fingerprint(), ledger.Result("", null, 0).Fingerprint());

        var claim = store.Claim("halfway", Owner.New(), onCluster: false);
        while (ledger.Stop is null)
        {
            RunEpoch(problem, plan, ledger, checkpoint.Islands);
        }

        store.End(claim, new Ending(RunState.Finished, ledger.Result("halfway", ledger.Stop, 1), ledger.History));
        Assert.Equal(2000, store.Find("halfway").Result.Evaluations);
        Assert.InRange(store.Find("halfway").Result.Best!.Value, 0, run.Result.Best!.Value / 2);
        Assert.True(store.Add("new"));
    }

    private static void RunEpoch(Problem problem, RunPlan plan, Ledger ledger, byte[][] states)
    {
        using var evaluator = problem.CreateBoxEvaluator();
        var orders = ledger.Orders();
        ledger.Close([.. orders.Select((order, i) =>
        {
            var island = plan.CreateIsland(problem, i);
            Restore(island.Persist, states[i]);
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
            states[i] = Saved(island.Persist);
            return report;
        })]);
    }

    private static byte[] Saved(Action<Archive> persist)
    {
        using var bytes = new MemoryStream();
        persist(Archive.Saving(bytes));
        return bytes.ToArray();
    }

    private static void Restore(Action<Archive> persist, byte[] state)
    {
        using var bytes = new MemoryStream(state);
        persist(Archive.Restoring(bytes));
        Assert.Equal(bytes.Length, bytes.Position);
    }
}
