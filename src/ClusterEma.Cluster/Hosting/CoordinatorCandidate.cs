using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>A node that may become the coordinator, with what it needs then.</summary>
internal sealed record CoordinatorCandidate(RunStore Store, Owner Owner, Post Post, Action<string> Log)
{
    /// <summary>The service of the last coordinator on this node, so that the node can wait until its runs are released.</summary>
    public RunService? Runs { get; set; }
}
