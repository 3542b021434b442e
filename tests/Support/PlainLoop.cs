using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Tests;

/// <summary>A whole run as one loop over the pure steps, without actors: what every engine has to agree with.</summary>
internal sealed class PlainLoop(Problem problem, RunOptions options)
{
    /// <summary>How many of the waiting points one step evaluates.</summary>
    public Func<int, int> StepSize { get; init; } = count => count;

    /// <summary>Whether every island is saved, thrown away and restored between epochs.</summary>
    public bool RestoresEveryEpoch { get; init; }

    public Ledger Run()
    {
        var plan = Planner.Plan(problem, options);
        var ledger = new Ledger(problem, plan);
        var islands = Enumerable.Range(0, plan.Islands).Select(i => plan.CreateIsland(problem, i)).ToArray();
        using var evaluator = problem.CreateBoxEvaluator();
        BatchRunner runner = (in Points points, in Outputs outputs) =>
        {
            var count = StepSize(points.Count);
            evaluator.Evaluate(points.Slice(0, count), outputs);
            return count;
        };

        while (ledger.Stop is null)
        {
            var (routes, orders) = (plan.RoutesInto(ledger.Epoch), ledger.Orders());
            var emigrants = Array.ConvertAll(islands, island => island.Emigrants());
            foreach (var (i, island) in islands.Index())
            {
                island.BeginEpoch(orders[i].Allowance, routes.Sources[i].SelectMany(source => emigrants[source]), orders[i].Brief);
                while (!island.IsEpochOver)
                {
                    island.Advance(runner);
                }
            }

            ledger.Close([.. islands.Select(island => island.Report())]);
            ledger = RestoresEveryEpoch ? Ledger.Restore(problem, plan, Archive.Save(ledger.Persist)) : ledger;
            for (var i = 0; RestoresEveryEpoch && i < islands.Length; i++)
            {
                var state = Archive.Save(islands[i].Persist);
                islands[i] = plan.CreateIsland(problem, i);
                Archive.Restore(state, islands[i].Persist);
            }
        }

        return ledger;
    }

    public RunResult Result()
    {
        var ledger = Run();
        return ledger.Result("", ledger.Stop, 0);
    }
}
