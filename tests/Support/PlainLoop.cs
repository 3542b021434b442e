using System.Runtime.CompilerServices;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Runs;
using ClusterEma.State;

namespace ClusterEma.Tests;

/// <summary>A whole run as one loop over the pure steps, without actors: what every engine has to agree with.</summary>
internal sealed class PlainLoop(Problem problem, RunOptions options)
{
    private readonly ConditionalWeakTable<Window, List<PendingBatch>> _underWay = [];

    /// <summary>How many of the waiting points one step evaluates.</summary>
    public Func<int, int> StepSize { get; init; } = count => count;

    /// <summary>Where it is set, the points of a window are answered one at a time, in an order that it draws.</summary>
    public Random? Arrivals { get; init; }

    /// <summary>With <see cref="Arrivals"/>, sees each island's window before each epoch.</summary>
    public Action<Window> BeforeEpoch { get; init; } = _ => { };

    /// <summary>Whether every island is saved, thrown away and restored between epochs.</summary>
    public bool RestoresEveryEpoch { get; init; }

    /// <summary>A saved run to go on from.</summary>
    public Resumption? From { get; init; }

    /// <summary>Sees the run after each epoch, and returns whether it goes on.</summary>
    public Func<RunTracker, Island[], bool> AfterEpoch { get; init; } = (_, _) => true;

    public RunTracker Run()
    {
        var plan = Planner.Plan(problem, options);
        var tracker = From?.Tracker ?? new RunTracker(problem, plan);
        var islands = Enumerable.Range(0, plan.Islands).Select(i => plan.CreateIsland(problem, i)).ToArray();
        foreach (var (island, state) in islands.Zip(From?.Islands ?? []))
        {
            Archive.Restore(state, island.Persist);
        }

        using var evaluator = problem.CreateBoxEvaluator();
        BatchRunner runner = (in Points points, in Outputs outputs) =>
        {
            var count = StepSize(points.Count);
            evaluator.Evaluate(points.Slice(0, count), outputs);
            return count;
        };

        while (tracker.Stop is null)
        {
            var (routes, orders) = (plan.RoutesInto(tracker.Epoch), tracker.Orders());
            var emigrants = Array.ConvertAll(islands, island => island.Emigrants());
            foreach (var (i, island) in islands.Index())
            {
                island.BeginEpoch(orders[i], routes.Sources[i].SelectMany(source => emigrants[source]));
                if (island.Window is { } window && Arrivals is not null)
                {
                    BeforeEpoch(window);
                    AnswerAtRandom(island, window, evaluator, Arrivals);
                }

                while (!island.IsEpochOver)
                {
                    island.Advance(runner);
                }
            }

            tracker.Close([.. islands.Select(island => island.Report())]);
            if (!AfterEpoch(tracker, islands))
            {
                break;
            }

            tracker = RestoresEveryEpoch ? Resumption.Of(problem, plan, tracker.Save(Stamp.Of(plan, "test")), []).Tracker : tracker;
            for (var i = 0; RestoresEveryEpoch && i < islands.Length; i++)
            {
                var state = Archive.Save(islands[i].Persist);
                islands[i] = plan.CreateIsland(problem, i);
                Archive.Restore(state, islands[i].Persist);
            }
        }

        return tracker;
    }

    public RunResult Result()
    {
        var tracker = Run();
        return tracker.Result("", tracker.Stop, 0);
    }

    private void AnswerAtRandom(Island island, Window window, Evaluator evaluator, Random random)
    {
        var underWay = _underWay.GetOrCreateValue(window);
        while (!island.IsEpochOver)
        {
            var hasAdvanced = island.AdvanceWindow();
            while (window.NextToStart(1) is { } next)
            {
                underWay.Add(next);
            }

            if (underWay.Count > 0 && (!hasAdvanced || random.Next(3) == 0))
            {
                var ended = underWay[random.Next(underWay.Count)];
                underWay.Remove(ended);
                evaluator.Evaluate(ended.Points, ended.Outputs);
                window.Answer(ended, 1);
            }
            else if (!hasAdvanced)
            {
                throw new InvalidOperationException("The island waits, and has nothing in flight.");
            }
        }
    }
}
