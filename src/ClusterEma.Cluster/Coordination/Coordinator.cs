using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

internal sealed record CancelRun(string Id);

/// <summary>Has one child per run, in one process and on a cluster alike.</summary>
internal sealed class Coordinator(Venue venue) : UntypedActor
{
    private readonly Dictionary<string, IActorRef> _runs = [];
    private readonly Dictionary<IActorRef, string> _ids = [];

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case RunTicket ticket:
                venue.Tickets[ticket.Id] = ticket;

                // A run first asks for memory here, since the runs' own actors start in any order.
                var seating = new Seating(venue.Roster, ticket.Id, ticket.RequestMemory()) { NeedsCode = ticket.Problem.RunsCode };
                seating.TryPlace(out _);
                _runs[ticket.Id] = Context.Watch(Context.ActorOf(Actors.Props(() => new RunActor(ticket, venue, seating))));
                _ids[_runs[ticket.Id]] = ticket.Id;
                break;
            case CancelRun cancel:
                _runs.GetValueOrDefault(cancel.Id)?.Tell(cancel);
                break;
            case Terminated { ActorRef: var run } when _ids.Remove(run, out var id) && run.Equals(_runs.GetValueOrDefault(id)):
                _runs.Remove(id);
                venue.Tickets.TryRemove(id, out _);
                break;
        }
    }

    protected override SupervisorStrategy SupervisorStrategy() => Akka.Actor.SupervisorStrategy.StoppingStrategy;
}
