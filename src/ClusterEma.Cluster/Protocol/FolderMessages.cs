using Akka.Actor;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Protocol;

/// <summary>
/// To the coordinator: this node has kept the working folder of an evaluation at the user's <paramref name="Values"/>. Unless it has a
/// <paramref name="Failure"/>, it replaces the node's earlier best.
/// </summary>
internal sealed record FolderKept(
    Attempt Attempt, IActorRef Node, string Path, double[] Values, Fitness Fitness, bool IsRecheck, string? Failure) : IRunMessage;

/// <summary>To the coordinator: copies of the program on this node seem to have mixed up their points through these files.</summary>
internal sealed record FilesShared(Attempt Attempt, string[] Files) : IRunMessage;

/// <summary>To a node, when a run ends: remove the folders that you kept for it, apart from those that its result names.</summary>
internal sealed record RemoveFolders(string RunId, string[] Except) : IWireMessage;
