using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Hosting;

/// <summary>What <c>ema node</c> was told.</summary>
/// <param name="Host">The name or address that peers dial.</param>
/// <param name="Port">Akka's port.</param>
/// <param name="Join">host:port of nodes to join, perhaps this one among them.</param>
/// <param name="Store">The --store option.</param>
/// <param name="CredentialsFolder">Needed on any address but loopback.</param>
/// <param name="AllowCode">Whether problems may start programs and load assemblies here.</param>
/// <param name="Threads">How many evaluations go on at once.</param>
internal sealed record NodeSettings(
    string Host, int Port, IReadOnlyList<string> Join, string? Store, string? CredentialsFolder, bool AllowCode, int Threads)
{
    /// <summary>The local address to listen on, where that is not <see cref="Host"/>.</summary>
    public string? Bind { get; init; }

    public string Address => new Endpoint(Host, Port).ToString();

    public bool MayCoordinate => Store is not null || Join.Count == 0;
}
