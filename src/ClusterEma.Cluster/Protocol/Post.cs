using Akka.Actor;

namespace ClusterEma.Cluster.Protocol;

/// <summary>Delivers a message, at most once. Everything between the coordinator, the nodes and the islands goes through one.</summary>
internal delegate void Post(IActorRef recipient, object message);
