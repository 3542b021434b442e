using Akka.Actor;

namespace ClusterEma.Cluster.Protocol;

/// <summary>To the singleton, through its proxy, which carries only small messages and may drop them.</summary>
internal sealed record FindCoordinator(IActorRef ReplyTo) : IWireMessage;

/// <summary>The answer: the actor that takes a <see cref="ServiceRequest"/>.</summary>
internal sealed record CoordinatorFound(IActorRef Requests) : IWireMessage;

internal enum ServiceOperation
{
    Submit,
    Resume,
    Show,
    List,
    Poll,
    Cancel,
    Delete,
    Status,

    /// <summary>The node named by the argument is about to leave, and takes no more islands.</summary>
    Drain,
    Details,
    History,

    /// <summary>The body is the number at which the page begins, in four bytes.</summary>
    Evaluations,
}

/// <summary>A user's call, passed on by any node. <paramref name="Argument"/> is mostly a run's id, and bodies are JSON.</summary>
internal sealed record ServiceRequest(ServiceOperation Operation, string Argument, byte[] Body, IActorRef ReplyTo) : IWireMessage;

internal sealed record ServiceReply(byte[] Body) : IWireMessage;

/// <summary><paramref name="Fault"/> is a store fault's name, or null for bad input.</summary>
internal sealed record ServiceError(string? Fault, string Message, string? Option) : IWireMessage;
