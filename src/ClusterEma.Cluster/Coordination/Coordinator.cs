using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

internal sealed record CancelRun(string Id);

/// <summary>Has one child per run, in one process and on a cluster alike.</summary>
internal sealed class Coordinator(CoordinatorContext shared) : UntypedActor
{
    private readonly Dictionary<string, IActorRef> _runs = [];
    private readonly Dictionary<IActorRef, string> _ids = [];

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case ActiveRun run:
                shared.ActiveRuns[run.Id] = run;

                // A run first asks for memory here, since the runs' own actors start in any order.
                var placement = new RunPlacement(shared.Registry, run.Id, run.RequestMemory())
                {
                    NeedsCode = run.Problem.RunsCode,
                    IsSlow = run.Problem.RunsCode && (run.Plan.Islands == 1 || run.Plan.IsPipelined(run.Problem)),
                };
                placement.TryPlace(out _);
                _runs[run.Id] = Context.Watch(Context.ActorOf(Actors.Props(() => new RunActor(run, shared, placement))));
                _ids[_runs[run.Id]] = run.Id;
                break;
            case CancelRun cancel:
                _runs.GetValueOrDefault(cancel.Id)?.Tell(cancel);
                break;
            case Terminated { ActorRef: var run } when _ids.Remove(run, out var id) && run.Equals(_runs.GetValueOrDefault(id)):
                _runs.Remove(id);
                shared.ActiveRuns.TryRemove(id, out _);
                break;
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;
}
