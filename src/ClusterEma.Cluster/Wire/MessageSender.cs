using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Event;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Wire;

/// <summary>Delivers messages of any size up to <see cref="Transfers.MaxBytes"/>, at most once and in any order.</summary>
internal sealed class MessageSender
{
    private readonly ConcurrentDictionary<(IActorRef Recipient, object Message), int> _inFlight = new();
    private readonly ExtendedActorSystem _system;
    private readonly WireSerializer _serializer;
    private readonly TransferLimits _limits;
    private readonly IActorRef _outbox;
    private long _heldBytes;

    private MessageSender(ExtendedActorSystem system, TransferLimits limits)
    {
        (_system, _limits) = (system, limits);
        _serializer = (WireSerializer)system.Serialization.FindSerializerForType(typeof(Packed));
        system.SystemActorOf(Actors.Props(() => new ChunkReceiver(_serializer, limits)), Transfers.ReceiverName);
        _outbox = system.SystemActorOf(Actors.Props(() => new ChunkSender(limits)), "chunk-sender");
    }

    /// <summary>Call once on every node, on a system made with <see cref="WireSetup"/>.</summary>
    public static Post Start(ActorSystem system) => Start(system, TransferLimits.Default);

    public static Post Start(ActorSystem system, TransferLimits limits) => new MessageSender((ExtendedActorSystem)system, limits).Post;

    private void Post(IActorRef recipient, object message)
    {
        if (recipient is IActorRefScope { IsLocal: true } || message is not IWireMessage)
        {
            recipient.Tell(message);
        }
        else if (!_inFlight.ContainsKey((recipient, message)))
        {
            var bytes = Serialize(message);
            if (bytes.Length <= Transfers.ChunkBytes)
            {
                recipient.Tell(new Packed(bytes));
            }
            else
            {
                PostInChunks(recipient, message, bytes);
            }
        }
    }

    private void PostInChunks(IActorRef recipient, object message, byte[] bytes)
    {
        var key = (recipient, message);
        if (Interlocked.Read(ref _heldBytes) >= _limits.HeldBytes)
        {
            _system.Log.Warning("Put off a {0} of {1} bytes until earlier messages have gone.", message.GetType().Name, bytes.Length);
        }
        else if (_inFlight.TryAdd(key, bytes.Length))
        {
            Interlocked.Add(ref _heldBytes, bytes.Length);
            _outbox.Tell(new LargeMessage(recipient, ActorCell.GetCurrentSelfOrNoSender(), bytes, Release));
        }

        void Release()
        {
            _inFlight.TryRemove(key, out var length);
            Interlocked.Add(ref _heldBytes, -length);
        }
    }

    private byte[] Serialize(object message)
    {
        try
        {
            var bytes = _serializer.ToBinary(message);
            return bytes.Length <= Transfers.MaxBytes ? bytes : throw TooLarge(null);
        }
        catch (Exception error) when (error is IOException or OutOfMemoryException or OverflowException)
        {
            throw TooLarge(error);
        }

        InputException TooLarge(Exception? cause) => new(
            $"A {message.GetType().Name} message is too large to send: it must fit in memory and in 2 GB. Use a smaller population.",
            cause);
    }
}
