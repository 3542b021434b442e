using ClusterEma.Cluster.Trust;

namespace ClusterEma.Web.Api;

/// <param name="Host">The local name or address to listen on.</param>
/// <param name="Port">0 takes a free one.</param>
/// <param name="Credentials">With them the server asks for TLS and the token. Without them it listens on loopback only.</param>
internal sealed record ApiSettings(string Host, int Port, Credentials? Credentials)
{
    /// <summary>What /health reports.</summary>
    public Func<bool> IsReady { get; init; } = () => true;

    /// <summary>Whether it serves a store that other processes work on. It then shows and cancels runs, and nothing more.</summary>
    public bool OnlyWatches { get; init; }

    public Action<string> Log { get; init; } = _ => { };
}
