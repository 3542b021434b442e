using System.Net;
using System.Net.Sockets;
using System.Text;

namespace ClusterEma.Web.Tests.Client;

/// <summary>A port on loopback in front of a server, whose replies a test can lose.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);

    public Relay(Uri server)
    {
        _listener.Start();
        _ = AcceptAsync(server.Port);
    }

    public string Url => $"http://{_listener.LocalEndpoint}";

    /// <summary>Whether replies vanish while the connections stay open.</summary>
    public bool IsSilent { get; set; }

    /// <summary>The next reply with this status ends its connection instead of arriving.</summary>
    public int? StatusToLose { get; set; }

    public void Dispose() => _listener.Dispose();

    private async Task AcceptAsync(int port)
    {
        while (true)
        {
            _ = ServeAsync(await _listener.AcceptTcpClientAsync(), port);
        }
    }

    private async Task ServeAsync(TcpClient accepted, int port)
    {
        using var client = accepted;
        using var server = new TcpClient();
        await server.ConnectAsync(IPAddress.Loopback, port);
        await Task.WhenAny(client.GetStream().CopyToAsync(server.GetStream()), ReplyAsync(server.GetStream(), client.GetStream()));
    }

    private async Task ReplyAsync(Stream server, Stream client)
    {
        var block = new byte[1 << 16];
        while (await server.ReadAsync(block) is > 0 and var count)
        {
            if (StatusToLose is { } status && block.AsSpan(0, count).StartsWith(Encoding.ASCII.GetBytes($"HTTP/1.1 {status}")))
            {
                StatusToLose = null;
                return;
            }

            await client.WriteAsync(block.AsMemory(0, IsSilent ? 0 : count));
        }
    }
}
