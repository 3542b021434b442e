using Akka.Actor;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Protocol;

/// <summary>
/// To the coordinator: this node has kept the working folder of an evaluation at the user's <paramref name="Values"/>. Unless it has a
/// <paramref name="Failure"/>, it replaces the node's earlier best.
/// </summary>
internal sealed record FolderKept(
    Attempt Attempt, IActorRef Node, string Path, double[] Values, Fitness Fitness, bool IsRecheck, string? Failure) : IRunMessage;

/// <summary>To a node: the run has no more use for this kept folder.</summary>
internal sealed record RemoveFolder(Attempt Attempt, string Path) : IRunMessage;
