using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Configuration;
using Akka.Remote;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Tests.Wire;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Tests.Hosting;

public sealed class ConnectionTests
{
    private static readonly NodeSettings Settings = new("127.0.0.1", 0, [], null, null, AllowCode: false, Threads: 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_dial_that_was_given_up_and_reaches_the_next_life_of_a_node_does_not_silence_it(bool haveTalked)
    {
        await using var peer = Start(port: 0);
        using var partition = Listen(out var port);
        var address = peer.Address.WithPort(port);
        peer.System.ActorSelection($"{address}/user/inbox").Tell(new Identify(0));
        using var held = await partition.AcceptTcpClientAsync().WaitAsync(Peer.DownAfter);
        partition.Stop();

        // Removing a member stops the writer to it, but not the dial that is under way.
        ((IRemoteActorRefProvider)peer.System.Provider).Quarantine(address, uid: null);
        await using var node = Start(port);
        if (haveTalked)
        {
            await TalkAsync(node, peer);
        }

        using var healed = new TcpClient("127.0.0.1", port);
        _ = held.GetStream().CopyToAsync(healed.GetStream());
        await healed.Client.ReceiveAsync(new byte[1], SocketFlags.Peek).WaitAsync(Peer.DownAfter);
        _ = healed.GetStream().CopyToAsync(held.GetStream());

        await TalkAsync(node, peer);
    }

    [Fact]
    public async Task A_node_outlives_a_peer_that_hangs_up_during_the_TLS_handshake()
    {
        var credentials = Peer.NewCredentials();
        await using var node = new NodeSystem(Settings, credentials, null, new(), _ => { });
        await using var friend = new Peer(credentials);
        using var stopping = Listen(out var port);
        var shutdown = CoordinatedShutdown.Get(node.Cluster.System);

        _ = node.GetsReplyAsync(new("127.0.0.1", port), Peer.DownAfter);
        using (var accepted = await stopping.AcceptSocketAsync().WaitAsync(Peer.DownAfter))
        {
            await accepted.ReceiveAsync(new byte[1]).WaitAsync(Peer.DownAfter);
        }

        await Wait.UntilAsync(() => shutdown.ShutdownReason is not null);

        // A second call gives the task of the shutdown that Akka has begun.
        await Task.WhenAny(shutdown.Run(shutdown.ShutdownReason)).WaitAsync(Peer.DownAfter);
        Assert.False(node.IsDead);
        Assert.True(await node.GetsReplyAsync(new("127.0.0.1", friend.Port), Peer.DownAfter));
    }

    [Fact]
    public async Task A_peer_in_no_cluster_replies_to_its_own_name_and_to_no_other()
    {
        await using var node = new NodeSystem(Settings, null, null, new(), _ => { });
        await using var peer = new Peer();

        Assert.True(await node.GetsReplyAsync(new("127.0.0.1", peer.Port), Peer.DownAfter));
        Assert.False(await node.GetsReplyAsync(new("localhost", peer.Port), TimeSpan.FromSeconds(1)));
    }

    [Fact]
    public async Task A_TLS_node_logs_a_strangers_plaintext_and_not_a_probes()
    {
        var log = Channel.CreateUnbounded<string>();
        await using var node = new NodeSystem(Settings, Peer.NewCredentials(), null, new(), line => log.Writer.TryWrite(line));
        var port = node.Cluster.SelfAddress.Port!.Value;
        await node.CountRunsAsync(default);

        // What a probe with the right credentials leaves when the node is slow: a silent connection, and a heartbeat in plaintext.
        foreach (var sent in new[] { [], Convert.FromHexString("0a000000120208037a040d0a0d0a") })
        {
            using var probe = new TcpClient("127.0.0.1", port);
            await probe.Client.SendAsync(sent);
            await Task.Delay(200);
        }

        using var limit = new CancellationTokenSource(Peer.DownAfter);
        string? line;
        while (!log.Reader.TryRead(out line))
        {
            using var stranger = new TcpClient("127.0.0.1", port);
            await stranger.Client.SendAsync("stranger"u8.ToArray());
            await Task.Delay(200, limit.Token);
        }

        Assert.Contains(Convert.ToHexStringLower("stranger"u8), line, StringComparison.Ordinal);
    }

    private static TcpListener Listen(out int port)
    {
        var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        port = ((IPEndPoint)listener.LocalEndpoint).Port;
        return listener;
    }

    // The held dial must last however long the node takes to start.
    private static Peer Start(int port) => new(WireSetup.For(
        ConfigurationFactory.ParseString("akka.remote.dot-netty.tcp.connection-timeout = 120s")
            .WithFallback(ClusterSettings.For(Settings with { Port = port })),
        null));

    // Some messages may be lost while a connection is replaced, and one may slip through before it is.
    private static async Task TalkAsync(Peer from, Peer to)
    {
        using var limit = new CancellationTokenSource(Peer.DownAfter);
        for (var replies = 0; replies < 5; await Task.Delay(100))
        {
            Assert.False(limit.IsCancellationRequested, "The nodes no longer hear each other.");
            var asking = from.System.ActorSelection($"{to.Address}/user/inbox").ResolveOne(TimeSpan.FromSeconds(2));
            replies += await Record.ExceptionAsync(() => asking) is null ? 1 : 0;
        }
    }
}
