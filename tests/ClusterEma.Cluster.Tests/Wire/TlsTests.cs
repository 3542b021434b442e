using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Akka.Actor;
using Akka.Remote.Transport.DotNetty;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Trust;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Tests.Wire;

public sealed class TlsTests
{
    private static readonly Credentials Ours = Peer.NewCredentials();
    private static readonly Credentials Theirs = Peer.NewCredentials();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_node_in_plaintext_or_of_another_authority_gets_nothing_through(bool hasCertificate)
    {
        // The stranger trusts anybody, so that it is the node that refuses.
        var setup = WireSetup.For(Peer.Settings, hasCertificate ? Theirs : null);
        var trusting = new DotNettySslSetup(Theirs.Certificate, false, true, false, (_, _, _, _, _) => true);
        await using Peer node = new(Ours), friend = new(Ours), stranger = new(hasCertificate ? setup.And(trusting) : setup);

        stranger.At(node).Tell(new Halt(new("stranger", 1)));

        await await Task.WhenAny(stranger.WarnsAsync("", $":{node.Port}"), stranger.System.WhenTerminated);
        await friend.ReachesAsync(node);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_node_answers_a_TLS_client_only_if_it_shows_the_certificate(bool shows)
    {
        await using var node = new Peer(Ours);
        using var client = new TcpClient("127.0.0.1", node.Port);
        await using var tls = new SslStream(client.GetStream(), false, (_, peer, _, _) => Ours.Trusts(peer));

        var error = await Record.ExceptionAsync(async () =>
        {
            await tls.AuthenticateAsClientAsync("localhost", shows ? [Ours.Certificate] : null, checkCertificateRevocation: false);
            await tls.WriteAsync(new byte[] { 4, 0, 0, 0, 0x12, 2, 0x08, 3 });
            await tls.ReadExactlyAsync(new byte[1]).AsTask().WaitAsync(Peer.DownAfter);
        });

        Assert.True(shows ? error is null : error is IOException or AuthenticationException, error?.ToString());
    }

    [Theory]
    [InlineData("none", "none", null)]
    [InlineData("ours", "ours", null)]
    [InlineData("none", "ours", "needs credentials")]
    [InlineData("ours", "none", "runs without credentials")]
    [InlineData("theirs", "ours", "another authority")]
    public async Task The_probe_tells_whether_a_peer_can_be_dialled_and_leaves_it_working(string prober, string probed, string? refusal)
    {
        await using Peer node = new(Named(probed)), friend = new(Named(probed));
        await friend.ReachesAsync(node);

        var check = await AnswerAsync(node.Port, Named(prober));

        Assert.Equal(refusal is null, check.Refusal is null);
        Assert.Contains(refusal ?? "", check.Refusal ?? "");
        await friend.ReachesAsync(node);
        await node.ReachesAsync(friend);

        static Credentials? Named(string name) => name switch { "ours" => Ours, "theirs" => Theirs, _ => null };
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_closed_or_silent_port_is_an_absent_peer(bool listens)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (listens)
        {
            socket.Listen();
        }

        Assert.Equal(new(false, null), await PeerProbe.CheckAsync("127.0.0.1", ((IPEndPoint)socket.LocalEndPoint!).Port, Ours, default));
    }

    [Fact]
    public async Task An_HTTP_port_is_told_from_a_node()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                using var client = await server.AcceptSocketAsync();
                await client.ReceiveAsync(new byte[4096]);
                await client.SendAsync("HTTP/1.1 400 Bad Request\r\n\r\n"u8.ToArray());
            }
        });

        Assert.Contains("not as a node", (await AnswerAsync(((IPEndPoint)server.LocalEndpoint).Port, null)).Refusal);
    }

    // On a busy machine a peer can miss the probe's two seconds.
    private static async Task<PeerCheck> AnswerAsync(int port, Credentials? credentials)
    {
        using var limit = new CancellationTokenSource(Peer.DownAfter);
        PeerCheck check;
        do
        {
            check = await PeerProbe.CheckAsync("127.0.0.1", port, credentials, limit.Token);
        }
        while (!check.Answered);
        return check;
    }
}
