using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>Local mode: the cluster's own actors in one actor system, with one node and no remoting.</summary>
internal sealed class LocalEngine : IAsyncDisposable
{
    public const string Address = "local";

    private readonly ActorSystem _system;
    private readonly EvaluationThreads _evaluationThreads;
    private readonly NodeRecords _records = new();
    private readonly IActorRef _node;

    public LocalEngine(int threads, CoordinatorContext? shared = null)
    {
        shared ??= new CoordinatorContext(new WorkerRegistry(), Tell);
        _evaluationThreads = new EvaluationThreads(threads);
        _system = ActorSystem.Create("ema", ActorSettings.For(threads));
        _node = _system.ActorOf(NodeFor(shared, _evaluationThreads, _records), NodeActor.Name);
        shared.Registry.Workers = [new Worker(Address, _node, threads, AllowsCode: true) { IsCoordinator = true }];
        Coordinator = _system.ActorOf(Actors.Props(() => new Coordinator(shared)));
    }

    public IActorRef Coordinator { get; }

    /// <summary>See <see cref="ActiveRun.KeepsFolders"/>.</summary>
    public bool KeepsFolders { get; init; } = true;

    // Objectives are called on threads of these names only.
    private static bool IsInsideRun => Thread.CurrentThread.Name is "ema-search" or "ema-evaluate";

    public static void Tell(IActorRef recipient, object message) => recipient.Tell(message, ActorRefs.NoSender);

    /// <summary>A node in the coordinator's own process, which shares its problems.</summary>
    public static Props NodeFor(CoordinatorContext shared, EvaluationThreads evaluationThreads, NodeRecords records) =>
        Actors.Props(() => new NodeActor(
            opening => shared.ActiveRuns.TryGetValue(opening.Attempt.RunId, out var run) ? (run.Problem, run.Plan) : null,
            evaluationThreads,
            records,
            shared.Post));

    /// <summary>Takes a run to its end without storing it. Several may go on at once.</summary>
    public async Task<Ending> RunAsync(Problem problem, RunPlan plan, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        MemoryEstimate.Check(problem, plan, isStored: false);
        var run = new ActiveRun(RunIds.New(), problem, plan) { Observer = progress, MayWait = !IsInsideRun, KeepsFolders = KeepsFolders };
        Coordinator.Tell(run);
        using var registration = cancellation.Register(() => Coordinator.Tell(new CancelRun(run.Id)));
        var outcome = await run.Outcome.Task.ConfigureAwait(false);
        return outcome.Ending.Error is not { } error ? outcome.Ending
            : outcome.IsBadInput ? throw new InputException(error)
            : throw new InvalidOperationException(error);
    }

    public async ValueTask DisposeAsync()
    {
        // Once the node has stopped, every evaluator is disposed. A thread stuck in an objective must not hold up the caller, though.
        _evaluationThreads.Dispose();
        var stopped = Task.WhenAll(_records.EndAllAsync(), _node.WatchAsync());
        _system.Stop(Coordinator);
        _system.Stop(_node);
        await Task.WhenAny(stopped, Task.Delay(TimeSpan.FromMilliseconds(200))).ConfigureAwait(false);

        // The rest takes Akka longer than a small run, and nobody needs to wait for it.
        _ = Task.Run(_system.Terminate);
    }
}
