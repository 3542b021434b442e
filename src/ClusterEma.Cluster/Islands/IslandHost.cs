using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Islands;

/// <summary>
/// One attempt on one node: the parent of its islands there, and the owner of their evaluators. It goes when its coordinator or one of
/// its islands does.
/// </summary>
internal sealed class IslandHost(
    OpenRun opening, Problem problem, RunPlan plan, EvaluatorPool evaluators, EvaluationThreads evaluationThreads, Post post)
    : UntypedActor, IDisposable
{
    private readonly Dictionary<int, IActorRef> _islands = [];

    // A report carries the best point, so large points travel less often.
    private readonly TimeSpan _reportEvery = TimeSpan.FromSeconds(Math.Max(0.1, problem.Space.Box.Dimension / 200_000.0));

    private HostContext Shared => field ??= CreateContext();

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose() => evaluators.Close();

    protected override void PreStart() => Context.Watch(opening.Coordinator);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case OpenRun:
                post(opening.Coordinator, new RunOpened(opening.Attempt, Context.Parent, Self));
                break;
            case PlaceIsland place when place.Attempt == opening.Attempt:
                IslandFor(place).Tell(place);
                break;
            case (Loan or LoanReturned or LoansOpen or BorrowerAlive or Borrowers) and IRunMessage lending
                when lending.Attempt == opening.Attempt:
                Shared.Lending.Tell(lending);
                break;
            case CloseRun or Terminated:
                // Before the islands stop, since one may be inside an evaluation that only this ends.
                Dispose();
                Context.Stop(Self);
                break;
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    private HostContext CreateContext()
    {
        var shared = new HostContext(opening.Attempt, opening.Coordinator, post, evaluators, evaluationThreads, _reportEvery);
        shared.Lending = Context.Watch(Context.ActorOf(Actors.Props(() => new LendingActor(shared))));
        return shared;
    }

    private IActorRef IslandFor(PlaceIsland place)
    {
        if (!_islands.TryGetValue(place.Island, out var island))
        {
            var shared = Shared;
            var index = place.Island;
            var props = Actors.Props(() => new IslandActor(shared, index, () => plan.CreateIsland(problem, index), plan.WindowScale));
            _islands[index] = island = Context.Watch(Context.ActorOf(props.WithDispatcher(Actors.SearchDispatcher), $"island-{index}"));
            shared.Islands = _islands.Count;
        }

        return island;
    }
}
