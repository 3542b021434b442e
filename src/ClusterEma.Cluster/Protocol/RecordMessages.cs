using Akka.Actor;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Protocol;

/// <summary>Where a stored run's costly evaluations go.</summary>
/// <param name="Id">Unlike the run's id, it is never that of an earlier run which was deleted.</param>
/// <param name="Attempt">The latest attempt's number. Evaluations of earlier attempts belong in the record too.</param>
/// <param name="Writer">Takes <see cref="SaveEvaluations"/>.</param>
internal sealed record RecordAddress(string Id, int Attempt, IActorRef Writer);

/// <summary>From a node, again and again until it hears <see cref="EvaluationsSaved"/>.</summary>
internal sealed record SaveEvaluations(IActorRef Node, RecordEntry[] Entries) : IWireMessage;

/// <summary>To a node: it may forget the entries with these keys. A record that is full takes no more.</summary>
internal sealed record EvaluationsSaved(string RecordId, ulong[] Keys, bool IsFull) : IWireMessage;

/// <summary>To a node, before an attempt begins: start nothing more for earlier attempts, and hand in what they have made.</summary>
internal sealed record CollectEvaluations(RecordAddress Record) : IWireMessage;

/// <summary>The answer to <see cref="CollectEvaluations"/>: how many are still under way, or not saved yet.</summary>
internal sealed record EvaluationsPending(int Attempt, IActorRef Node, int Count) : IWireMessage;

/// <summary>To a node: the run has ended, so break off the evaluations that are under way.</summary>
internal sealed record EndEvaluations(RecordAddress Record) : IWireMessage;
