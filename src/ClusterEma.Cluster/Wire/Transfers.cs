using Akka.Actor;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Wire;

/// <summary>What both ends of a transfer in chunks agree on.</summary>
internal static class Transfers
{
    public const string ReceiverName = "chunk-receiver";
    public const int ChunkBytes = 128 << 10;

    /// <summary>A serialized message is one array, and this is a round number below the longest.</summary>
    public const int MaxBytes = 2_000_000_000;
}

/// <param name="Silence">A transfer is abandoned when the other end has said nothing for this long.</param>
/// <param name="HeldBytes">No transfer begins while those in the same direction hold this much.</param>
internal sealed record TransferLimits(TimeSpan Silence, long HeldBytes)
{
    public static TransferLimits Default { get; } = new(TimeSpan.FromSeconds(10), 1_000_000_000);
}

/// <summary>Part of a serialized message of <paramref name="Length"/> bytes, from <paramref name="Author"/>.</summary>
internal sealed record Chunk(Guid Transfer, IActorRef Recipient, IActorRef? Author, int Length, int Offset, byte[] Bytes) : IWireMessage;

internal sealed record ChunkTaken(Guid Transfer, int Received) : IWireMessage;

/// <summary>The message was delivered or given up. Either way the sender forgets it.</summary>
internal sealed record TransferEnded(Guid Transfer) : IWireMessage;

/// <summary>The timer's call to look for silent transfers.</summary>
internal sealed record Sweep;
