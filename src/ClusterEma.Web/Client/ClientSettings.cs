using ClusterEma.Cluster.Trust;

namespace ClusterEma.Web.Client;

/// <param name="Urls">One node's URL, or several with commas between them.</param>
/// <param name="Credentials">Needed for https.</param>
internal sealed record ClientSettings(string Urls, Credentials? Credentials)
{
    /// <summary>How long to keep trying a cluster that has answered before.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>How long a node may say nothing before the next one is tried.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(15);

    /// <summary>Is told when the cluster is lost, and when it is back.</summary>
    public Action<string> Notify { get; init; } = _ => { };
}
