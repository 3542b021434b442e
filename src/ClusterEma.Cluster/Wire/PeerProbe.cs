using System.Buffers.Binary;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using ClusterEma.Cluster.Trust;

namespace ClusterEma.Cluster.Wire;

/// <summary>A peer may be dialled when it has answered and there is no refusal. One that has not answered may yet start.</summary>
internal sealed record PeerCheck(bool Answered, string? Refusal);

/// <summary>Finds out whether a peer can be dialled, and if not, what the user must change; Akka would only try again.</summary>
internal static class PeerProbe
{
    private static readonly TimeSpan DownAfter = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(0.7);

    // A framed heartbeat of Akka's protocol, which a node answers by closing with a frame of its own and without making an association.
    // The blank line at the end, in a field that Akka skips, makes an HTTP server answer too.
    private static readonly byte[] Heartbeat = [10, 0, 0, 0, 0x12, 2, 0x08, 3, 0x7A, 4, .. "\r\n\r\n"u8];

    private enum Finding
    {
        Nothing,
        Usable,
        Plaintext,
        UntrustedCertificate,
        NotANode,
    }

    public static async Task<PeerCheck> CheckAsync(string host, int port, Credentials? credentials, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(DownAfter);

        // The other way is tried only when ours gets no prompt answer, so that a matching peer sees no failed handshake.
        var ours = AskAsync(host, port, credentials, overTls: credentials is not null, limit.Token);
        await Task.WhenAny(ours, Task.Delay(HeadStart, limit.Token));
        var other = ours is { IsCompletedSuccessfully: true, Result: not Finding.Nothing }
            ? ours
            : AskAsync(host, port, credentials, overTls: credentials is null, limit.Token);
        var finding = await await Task.WhenAny(ours, other);
        if (finding == Finding.Nothing)
        {
            finding = (await Task.WhenAll(ours, other)).Max();
        }

        await limit.CancelAsync();
        cancellation.ThrowIfCancellationRequested();
        var peer = new Endpoint(host, port);
        return new(finding != Finding.Nothing, finding switch
        {
            Finding.Plaintext => $"{peer} runs without credentials, and this node has them. Give --credentials to both or to neither.",
            Finding.UntrustedCertificate when credentials is null => $"{peer} needs credentials. Give the cluster's with --credentials.",
            Finding.UntrustedCertificate =>
                $"{peer} has a certificate of another authority, or an expired one. Give all nodes the same --credentials.",
            Finding.NotANode => $"{peer} answers, but not as a node. --join takes a node's --port, not its --http port.",
            _ => null,
        });
    }

    /// <summary>Whether a warning is what a probe leaves on a slow TLS node: its plaintext try, or its hanging up.</summary>
    public static bool Caused(string warning) => warning.Contains("TLS handshake failed (Server side)", StringComparison.Ordinal)
        && (warning.Contains(Convert.ToHexStringLower(Heartbeat), StringComparison.Ordinal)
            || warning.Contains("Channel is closed", StringComparison.Ordinal));

    private static async Task<Finding> AskAsync(string host, int port, Credentials? credentials, bool overTls, CancellationToken limit)
    {
        var untrusted = false;
        try
        {
            using var client = new TcpClient();
            await client.ConnectAsync(host, port, limit);
            if (!overTls)
            {
                return await GreetAsync(client.GetStream(), credentials is null ? Finding.Usable : Finding.Plaintext, limit);
            }

            await using var tls = new SslStream(client.GetStream());
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = "localhost",
                ClientCertificates = credentials is null ? null : [credentials.Certificate],
                CertificateChainPolicy = new() { DisableCertificateDownloads = true, RevocationMode = default },
                RemoteCertificateValidationCallback = (_, certificate, _, _) => !(untrusted = credentials?.Trusts(certificate) != true),
            };
            await tls.AuthenticateAsClientAsync(options, limit);
            return await GreetAsync(tls, Finding.Usable, limit);
        }
        catch (Exception error) when (error is SocketException or IOException or AuthenticationException or OperationCanceledException)
        {
            return untrusted ? Finding.UntrustedCertificate : Finding.Nothing;
        }
    }

    private static async Task<Finding> GreetAsync(Stream stream, Finding ifNode, CancellationToken limit)
    {
        const int TlsAlert = 0x15;
        const int ControlMessage = 0x12;

        await stream.WriteAsync(Heartbeat, limit);
        var reply = new byte[5];
        await stream.ReadExactlyAsync(reply, limit);
        return BinaryPrimitives.ReadUInt32LittleEndian(reply) <= byte.MaxValue && reply[4] == ControlMessage ? ifNode
            : reply[0] == TlsAlert ? Finding.Nothing
            : Finding.NotANode;
    }
}
