using System.Diagnostics;
using Akka.Actor;
using Akka.Event;

namespace ClusterEma.Cluster.Wire;

/// <summary>A serialized message to send in chunks. <paramref name="Release"/> is called when it has gone or is given up.</summary>
internal sealed record Parcel(IActorRef Recipient, IActorRef? Author, byte[] Bytes, Action Release);

/// <summary>Sends parcels no faster than they are acknowledged, so that a heartbeat waits behind 2 MiB of chunks at most.</summary>
internal sealed class ChunkSender(TransferLimits limits) : UntypedActor, IWithTimers
{
    private const int TransfersPerPeer = 4;
    private const int WindowBytes = 4 * Transfers.ChunkBytes;

    private readonly Dictionary<Guid, Transfer> _active = [];
    private readonly List<Parcel> _waiting = [];

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Sweep), new Sweep(), limits.Silence / 4);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Parcel parcel:
                _waiting.Add(parcel);
                BeginNext(PeerOf(parcel));
                break;
            case ChunkTaken taken when _active.TryGetValue(taken.Transfer, out var transfer):
                transfer.Heard = Stopwatch.GetTimestamp();
                FillWindow(transfer, taken.Received);
                break;
            case TransferEnded ended when _active.Remove(ended.Transfer, out var transfer):
                transfer.Parcel.Release();
                BeginNext(PeerOf(transfer.Parcel));
                break;
            case Sweep:
                _active.Values.Where(transfer => Stopwatch.GetElapsedTime(transfer.Heard) > limits.Silence).ToList().ForEach(Abandon);
                break;
        }
    }

    private static Address PeerOf(Parcel parcel) => parcel.Recipient.Path.Address;

    private void BeginNext(Address peer)
    {
        if (_active.Values.Count(transfer => PeerOf(transfer.Parcel) == peer) < TransfersPerPeer
            && _waiting.FindIndex(parcel => PeerOf(parcel) == peer) is >= 0 and var next)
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
        var (recipient, author, bytes, _) = transfer.Parcel;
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
        var peer = PeerOf(transfer.Parcel);
        _active.Remove(transfer.Id);
        transfer.Parcel.Release();
        _waiting.FindAll(parcel => PeerOf(parcel) == peer).ForEach(parcel => parcel.Release());
        _waiting.RemoveAll(parcel => PeerOf(parcel) == peer);
        Context.GetLogger().Warning("Gave up sending {0} bytes to {1}, which fell silent.", transfer.Parcel.Bytes.Length, peer);
    }

    private sealed class Transfer(Parcel parcel, IActorRef receiver)
    {
        public Guid Id { get; } = Guid.NewGuid();

        public Parcel Parcel => parcel;

        public IActorRef Receiver => receiver;

        public int Sent { get; set; }

        public long Heard { get; set; } = Stopwatch.GetTimestamp();
    }
}
