using Akka.Actor;
using ClusterEma.Algorithms;
using ClusterEma.Islands;
using ClusterEma.Model;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Protocol;

/// <summary>One attempt at one run. Whatever carries another attempt is stale.</summary>
internal sealed record Attempt(string RunId, int Number);

/// <summary>
/// A message of one attempt. Any of them may be lost, late or doubled: the coordinator repeats a request until it is answered, and
/// a repeated request gets the same answer.
/// </summary>
internal interface IRunMessage : IWireMessage
{
    Attempt Attempt { get; }
}

/// <summary>
/// To a node: get ready to host islands of this run. <paramref name="Definition"/> is JSON, and empty within one process.
/// </summary>
internal sealed record OpenRun(Attempt Attempt, IActorRef Coordinator, byte[] Definition) : IRunMessage
{
    /// <summary>The node gets no islands, only loans, so the run can do without it.</summary>
    public bool IsForHelp { get; init; }

    /// <summary>Whether the node keeps some working folders of the run's program, and reports them.</summary>
    public bool KeepsFolders { get; init; }

    /// <summary>The memory that the coordinator has reserved for the run on this node.</summary>
    public long Bytes { get; init; }

    /// <summary>Null where the run is not stored.</summary>
    public RecordAddress? Record { get; init; }

    /// <summary>The recorded evaluations that this attempt may meet again.</summary>
    public RecordEntry[] Replay { get; init; } = [];
}

internal sealed record RunOpened(Attempt Attempt, IActorRef Node, IActorRef Host) : IRunMessage;

internal sealed record CloseRun(Attempt Attempt) : IRunMessage;

/// <summary>To a host: start this island, afresh or from a checkpoint's state.</summary>
internal sealed record PlaceIsland(Attempt Attempt, int Island, byte[]? State) : IRunMessage;

internal sealed record IslandPlaced(Attempt Attempt, int Island, IActorRef Actor) : IRunMessage;

internal sealed record Neighbour(int Island, IActorRef Actor);

/// <summary>To an island: send the last epoch's emigrants, wait for those of the sources, and spend the allowance.</summary>
internal sealed record BeginEpoch(
    Attempt Attempt, long Epoch, long Allowance, Neighbour[] Sources, IActorRef[] Destinations, Assignment? Assignment = null)
    : IRunMessage
{
    /// <summary>See <see cref="IslandOrder.InFlight"/>.</summary>
    public int InFlight { get; init; }
}

/// <summary>From island to island: the migrants that open <paramref name="Epoch"/>.</summary>
internal sealed record Migrants(Attempt Attempt, long Epoch, int Source, Evaluated[] Members) : IRunMessage;

internal sealed record ResendMigrants(Attempt Attempt, long Epoch, IActorRef Destination) : IRunMessage;

/// <summary>To an island that has finished the epoch before <paramref name="Epoch"/>: send your state.</summary>
internal sealed record TakeSnapshot(Attempt Attempt, long Epoch) : IRunMessage;

internal sealed record Snapshot(Attempt Attempt, long Epoch, int Island, byte[] State) : IRunMessage;

/// <summary>To an island: stop where you are and report.</summary>
internal sealed record Halt(Attempt Attempt) : IRunMessage;

internal enum EpochStage
{
    Running,
    Finished,
    Halted,
}

/// <summary><paramref name="Seconds"/> is how long the island has taken since its migrants arrived.</summary>
internal sealed record EpochReport(Attempt Attempt, long Epoch, int Island, EpochStage Stage, IslandReport Report, double Seconds)
    : IRunMessage;

/// <summary>The search itself threw. Another attempt would do the same, so this ends the run.</summary>
internal sealed record SearchFailed(Attempt Attempt, string Reason, bool IsBadInput) : IRunMessage;
