using System.Net;
using System.Net.Sockets;

namespace ClusterEma.Tests;

internal static class Ports
{
    // Below the range from which the system serves outgoing connections, so that a port stays free while its node restarts.
    private const int First = 12_000;
    private const int Count = 20_000;

    private static int _next = Random.Shared.Next(Count);

    /// <summary>A loopback port that is free now, and that this process has not handed out before.</summary>
    public static int Free()
    {
        while (true)
        {
            var port = First + (Interlocked.Increment(ref _next) % Count);
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            try
            {
                socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Somebody has it; the next may be free.
            }
        }
    }
}
