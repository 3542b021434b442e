using Akka.Actor;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Runs;

namespace ClusterEma.Cluster.Islands;

internal sealed record CountRuns;

/// <summary>A node's door: it keeps one harbour for the latest attempt of each run.</summary>
internal sealed class NodeActor(Func<OpenRun, (Problem Problem, RunPlan Plan)?> load, Workforce workforce, Post post) : UntypedActor
{
    public const string Name = "node";

    private readonly Dictionary<string, (Attempt Attempt, IActorRef Harbour)> _runs = [];

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case OpenRun opening:
                Open(opening);
                break;
            case CountRuns:
                Sender.Tell(_runs.Count);
                break;
            case Terminated { ActorRef: var harbour }:
                _runs.Where(run => run.Value.Harbour.Equals(harbour)).ToList().ForEach(run => _runs.Remove(run.Key));
                break;
        }

        workforce.Runs = _runs.Count;
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;

    private void Open(OpenRun opening)
    {
        var known = _runs.TryGetValue(opening.Attempt.RunId, out var run);
        if (!known || run.Attempt.Number < opening.Attempt.Number)
        {
            run.Harbour?.Tell(new CloseRun(run.Attempt));
            if (TryLoad(opening) is not var (problem, plan))
            {
                return;
            }

            var harbour = Context.Watch(Context.ActorOf(Actors.Props(() => new Harbour(opening, problem, plan, workforce, post))));
            _runs[opening.Attempt.RunId] = run = (opening.Attempt, harbour);
        }

        if (run.Attempt == opening.Attempt)
        {
            run.Harbour.Tell(opening);
        }
    }

    private (Problem, RunPlan)? TryLoad(OpenRun opening)
    {
        try
        {
            return load(opening);
        }
        catch (Exception error)
        {
            post(opening.Coordinator, opening.IsForHelp
                ? new HelpRefused(opening.Attempt, Self, error.Message)
                : new SearchFailed(opening.Attempt, error.Message, error is InputException));
            return null;
        }
    }
}
