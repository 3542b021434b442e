using System.Net;

namespace ClusterEma.Cluster.Trust;

/// <summary>The addresses that only this machine can reach.</summary>
internal static class Loopback
{
    /// <summary>Whether <paramref name="host"/> is localhost or a loopback address. Other names are not resolved: DNS can change.</summary>
    public static bool Is(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address)
            && IPAddress.IsLoopback(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address));
}
