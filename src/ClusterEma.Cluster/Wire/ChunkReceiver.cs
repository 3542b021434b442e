using System.Diagnostics;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Event;

namespace ClusterEma.Cluster.Wire;

/// <summary>Joins chunks and delivers the message. Akka keeps their order, so a gap means a lost chunk and ends the transfer.</summary>
internal sealed class ChunkReceiver(WireSerializer serializer, TransferLimits limits) : UntypedActor, IWithTimers
{
    private readonly Dictionary<Guid, Transfer> _open = [];

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Sweep), new Sweep(), limits.Silence / 4);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Chunk chunk:
                Take(chunk);
                break;
            case TransferEnded ended:
                End(ended.Transfer);
                break;
            case Sweep:
                foreach (var (id, transfer) in _open.Where(pair => IsSilent(pair.Value)).ToList())
                {
                    _open.Remove(id);
                    Context.GetLogger().Warning(
                        "Gave up receiving {0} bytes from {1}, which fell silent.", transfer.Bytes.Length, transfer.Source.Path.Address);
                }

                break;
        }
    }

    private bool IsSilent(Transfer transfer) => !transfer.IsWhole && Stopwatch.GetElapsedTime(transfer.Heard) > limits.Silence;

    private void Take(Chunk chunk)
    {
        if (!_open.TryGetValue(chunk.Transfer, out var transfer) && MayBegin(chunk))
        {
            _open[chunk.Transfer] = transfer = new(Sender, GC.AllocateUninitializedArray<byte>(chunk.Length));
        }

        if (transfer is null || !transfer.Append(chunk))
        {
            _open.Remove(chunk.Transfer);
            Sender.Tell(new TransferEnded(chunk.Transfer));
            return;
        }

        Sender.Tell(new ChunkTaken(chunk.Transfer, transfer.Received));
        if (transfer.IsWhole)
        {
            // On another thread, so that a long message does not make the other transfers fall silent.
            var self = Self;
            _ = Task.Run(() =>
            {
                Deliver(transfer.Bytes, chunk);
                self.Tell(new TransferEnded(chunk.Transfer));
            });
        }
    }

    private bool MayBegin(Chunk chunk) =>
        chunk is { Offset: 0, Length: > 0 and <= Transfers.MaxBytes, Recipient: IActorRefScope { IsLocal: true } }
        && _open.Values.Sum(transfer => (long)transfer.Bytes.Length) < limits.HeldBytes;

    private void Deliver(byte[] bytes, Chunk last)
    {
        try
        {
            last.Recipient.Tell(serializer.FromBinary(bytes, ""), last.Author);
        }
        catch (SerializationException)
        {
            // The serializer has logged why.
        }
    }

    private void End(Guid id)
    {
        if (_open.Remove(id, out var transfer))
        {
            transfer.Source.Tell(new TransferEnded(id));
        }
    }

    private sealed class Transfer(IActorRef source, byte[] bytes)
    {
        public IActorRef Source => source;

        public byte[] Bytes => bytes;

        public int Received { get; private set; }

        public long Heard { get; private set; }

        public bool IsWhole => Received == bytes.Length;

        public bool Append(Chunk chunk)
        {
            if (chunk.Offset != Received || chunk.Bytes is not { Length: > 0 } || !chunk.Bytes.AsSpan().TryCopyTo(bytes.AsSpan(Received)))
            {
                return false;
            }

            Received += chunk.Bytes.Length;
            Heard = Stopwatch.GetTimestamp();
            return true;
        }
    }
}
