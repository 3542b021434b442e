using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Service;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Membership;

/// <summary>What a node brings to the singleton when its turn comes.</summary>
internal sealed record Candidate(RunStore Store, Owner Owner, Post Post, Action<string> Log)
{
    /// <summary>The runs of the singleton that ran here last, so that the node can wait until its runs are let go.</summary>
    public RunService? Runs { get; set; }
}
