using System.Diagnostics;
using Akka.Actor;
using Akka.Event;

namespace ClusterEma.Cluster.Wire;

/// <summary>A serialized message to send in chunks. <paramref name="Release"/> is called when it has gone or is given up.</summary>
internal sealed record LargeMessage(IActorRef Recipient, IActorRef? Author, byte[] Bytes, Action Release);

/// <summary>Sends large messages no faster than they are acknowledged, so that a heartbeat waits behind 2 MiB of chunks at most.</summary>
internal sealed class ChunkSender(TransferLimits limits) : UntypedActor, IWithTimers
{
    private const int TransfersPerPeer = 4;
    private const int WindowBytes = 4 * Transfers.ChunkBytes;

    private readonly Dictionary<Guid, Transfer> _active = [];
    private readonly List<LargeMessage> _waiting = [];

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Sweep), new Sweep(), limits.Silence / 4);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case LargeMessage large:
                _waiting.Add(large);
                BeginNext(PeerOf(large));
                break;
            case ChunkTaken taken when _active.TryGetValue(taken.Transfer, out var transfer):
                transfer.Heard = Stopwatch.GetTimestamp();
                FillWindow(transfer, taken.Received);
                break;
            case TransferEnded ended when _active.Remove(ended.Transfer, out var transfer):
                transfer.LargeMessage.Release();
                BeginNext(PeerOf(transfer.LargeMessage));
                break;
            case Sweep:
                _active.Values.Where(transfer => Stopwatch.GetElapsedTime(transfer.Heard) > limits.Silence).ToList().ForEach(Abandon);
                break;
        }
    }

    private static Address PeerOf(LargeMessage large) => large.Recipient.Path.Address;

    private void BeginNext(Address peer)
    {
        if (_active.Values.Count(transfer => PeerOf(transfer.LargeMessage) == peer) < TransfersPerPeer
            && _waiting.FindIndex(large => PeerOf(large) == peer) is >= 0 and var next)
        {
            var path = new RootActorPath(peer) / "system" / Transfers.ReceiverName;
            var transfer = new Transfer(_waiting[next], ((ExtendedActorSystem)Context.System).Provider.ResolveActorRef(path));
            _waiting.RemoveAt(next);
            _active.Add(transfer.Id, transfer);
            FillWindow(transfer, 0);
        }
    }

    private void FillWindow(Transfer transfer, int received)
    {
        var (recipient, author, bytes, _) = transfer.LargeMessage;
        while (transfer.Sent < bytes.Length && transfer.Sent - received < WindowBytes)
        {
            var end = Math.Min(transfer.Sent + Transfers.ChunkBytes, bytes.Length);
            transfer.Receiver.Tell(new Chunk(transfer.Id, recipient, author, bytes.Length, transfer.Sent, bytes[transfer.Sent..end]), Self);
            transfer.Sent = end;
        }
    }

    // What waits for the same peer goes too, or each would hold its memory for a silence of its own.
    private void Abandon(Transfer transfer)
    {
        var peer = PeerOf(transfer.LargeMessage);
        _active.Remove(transfer.Id);
        transfer.LargeMessage.Release();
        _waiting.FindAll(large => PeerOf(large) == peer).ForEach(large => large.Release());
        _waiting.RemoveAll(large => PeerOf(large) == peer);
        Context.GetLogger().Warning("Gave up sending {0} bytes to {1}, which fell silent.", transfer.LargeMessage.Bytes.Length, peer);
    }

    private sealed class Transfer(LargeMessage large, IActorRef receiver)
    {
        public Guid Id { get; } = Guid.NewGuid();

        public LargeMessage LargeMessage => large;

        public IActorRef Receiver => receiver;

        public int Sent { get; set; }

        public long Heard { get; set; } = Stopwatch.GetTimestamp();
    }
}
