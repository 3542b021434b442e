using Akka.Actor;
using Akka.Serialization;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Tests.Wire;

public sealed class MessageSenderTests
{
    private const string Receiver = $"/system/{Transfers.ReceiverName}";
    private static readonly Attempt Attempt = new("run", 1);
    private static readonly TransferLimits Patient = TransferLimits.Default with { Silence = Peer.DownAfter };
    private static readonly TransferLimits Hasty = TransferLimits.Default with { Silence = TimeSpan.FromSeconds(1) };

    [Fact]
    public async Task A_local_recipient_gets_the_message_itself()
    {
        await using var node = new Peer();
        var message = Large(100_000);

        MessageSender.Start(node.System)(node.Inbox, message);

        Assert.Same(message, await node.NextAsync());
    }

    [Fact]
    public async Task Forty_megabytes_cross_both_ways_at_once_under_TLS()
    {
        var credentials = Peer.NewCredentials();
        await using Peer here = new(credentials), there = new(credentials);
        var (fromHere, fromThere) = (MessageSender.Start(here.System, Patient), MessageSender.Start(there.System, Patient));
        var (bytes, migrants) = (new byte[40_000_000], Large(5_000_000));
        new Random(1).NextBytes(bytes);
        await here.ReachesAsync(there);

        fromHere(here.At(there), new Chunk(Guid.Empty, here.Inbox, null, 0, 0, bytes));
        fromThere(there.At(here), migrants);

        var (chunk, arrived) = (await there.NextAsync<Chunk>(), await here.NextAsync<Migrants>());
        Assert.True(bytes.AsSpan().SequenceEqual(chunk.Bytes));
        Assert.True(migrants.Members[0].Point.AsSpan().SequenceEqual(arrived.Members[0].Point));
    }

    [Fact]
    public async Task Messages_of_every_size_around_a_chunk_arrive_once_from_many_threads()
    {
        await using Peer here = new(), there = new();
        var post = MessageSender.Start(here.System, Patient);
        MessageSender.Start(there.System, Patient);
        var overhead = new WireSerializer(here.System).ToBinary(Text(1000)).Length - 1000;
        int[] lengths =
        [
            .. Enumerable.Range(0, 1000),
            .. from chunks in Enumerable.Range(1, 9)
               from step in Enumerable.Range(-1, 3)
               select (chunks * Transfers.ChunkBytes) + step - overhead,
        ];

        Parallel.ForEach(lengths, length => post(here.At(there), Text(length)));

        var arrived = new List<int>();
        while (arrived.Count < lengths.Length)
        {
            arrived.Add((await there.NextAsync<SearchFailed>()).Reason.Length);
        }

        Assert.Equal(lengths, arrived.Order());
        await here.ReachesAsync(there);

        static SearchFailed Text(int length) => new(Attempt, new('x', length), false);
    }

    [Fact]
    public async Task A_repeat_in_flight_is_not_serialized_and_only_a_window_goes_unacknowledged()
    {
        await using Peer here = new(), there = new();
        var post = MessageSender.Start(here.System, Patient);
        there.System.SystemActorOf(there.Keeper, Transfers.ReceiverName);
        var (recipient, message) = (here.At(there), Large(1_000_000));
        post(recipient, message);

        var before = GC.GetAllocatedBytesForCurrentThread();
        post(recipient, message with { });
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000);

        for (var chunk = 0; chunk < 4; chunk++)
        {
            Assert.Equal(chunk * Transfers.ChunkBytes, (await there.NextAsync<Chunk>()).Offset);
        }

        await here.ReachesAsync(there);
    }

    [Fact]
    public async Task A_sender_gives_up_on_a_peer_that_dies_midway_and_has_room_again()
    {
        await using Peer here = new(), dying = new(), other = new();
        var post = MessageSender.Start(here.System, Hasty with { HeldBytes = 1 });
        dying.System.SystemActorOf(dying.Keeper, Transfers.ReceiverName);
        other.System.SystemActorOf(other.Keeper, Transfers.ReceiverName);
        var message = Large(1_000_000);
        post(here.At(dying), message);
        await dying.NextAsync<Chunk>();

        await dying.System.Terminate();

        await here.WarnsAsync("Gave up sending");
        post(here.At(other), message);
        await other.NextAsync<Chunk>();
    }

    [Fact]
    public async Task A_receiver_gives_up_on_a_peer_that_dies_midway_and_has_room_again()
    {
        await using Peer node = new(), dying = new(), other = new();
        MessageSender.Start(node.System, Hasty with { HeldBytes = 1 });
        Assert.IsType<ChunkTaken>(await OfferAsync(dying, node, Guid.NewGuid(), length: 100, offset: 0));

        await dying.System.Terminate();

        await node.WarnsAsync("Gave up receiving");
        Assert.IsType<ChunkTaken>(await OfferAsync(other, node, Guid.NewGuid(), length: 100, offset: 0));
    }

    [Fact]
    public async Task A_gap_a_false_length_or_a_full_receiver_ends_the_transfer()
    {
        await using Peer node = new(), peer = new();
        MessageSender.Start(node.System, Patient with { HeldBytes = 100 });
        var id = Guid.NewGuid();

        foreach (var length in new[] { -1, 5, int.MaxValue })
        {
            Assert.IsType<TransferEnded>(await OfferAsync(peer, node, id, length, offset: 0));
        }

        Assert.IsType<ChunkTaken>(await OfferAsync(peer, node, id, length: 100, offset: 0));
        Assert.IsType<TransferEnded>(await OfferAsync(peer, node, Guid.NewGuid(), length: 100, offset: 0));
        Assert.IsType<TransferEnded>(await OfferAsync(peer, node, id, length: 100, offset: 20));
    }

    [Fact]
    public async Task A_full_sender_puts_off_the_next_large_message()
    {
        await using Peer here = new(), there = new();
        var post = MessageSender.Start(here.System, Patient with { HeldBytes = 1 });

        post(here.At(there), Large(100_000));
        post(here.At(there), Large(100_000));

        await here.WarnsAsync("Put off", nameof(Migrants));
    }

    [Fact]
    public async Task An_unlisted_type_is_refused_when_its_chunks_are_joined()
    {
        await using Peer here = new(), there = new();
        var post = MessageSender.Start(here.System, Patient);
        MessageSender.Start(there.System, Patient);
        var bytes = new HyperionSerializer(here.System).ToBinary(new Bulk(new byte[1000]));

        here.At(there, Receiver).Tell(new Chunk(Guid.Empty, here.At(there), null, bytes.Length, 0, bytes[..500]), here.Inbox);
        here.At(there, Receiver).Tell(new Chunk(Guid.Empty, here.At(there), null, bytes.Length, 500, bytes[500..]), here.Inbox);

        await there.WarnsAsync("Refused a message", nameof(Bulk));
        post(here.At(there), Large(100_000));
        await there.NextAsync<Migrants>();
    }

    private static Migrants Large(int doubles) =>
        new(Attempt, 1, 0, [new([.. Enumerable.Range(0, doubles).Select(index => Math.Sqrt(index))], [], default)]);

    private static Task<object> OfferAsync(Peer from, Peer to, Guid transfer, int length, int offset) =>
        from.At(to, Receiver).Ask(new Chunk(transfer, from.At(to), null, length, offset, new byte[10]), Peer.DownAfter);

    private sealed record Bulk(byte[] Bytes) : IWireMessage;
}
