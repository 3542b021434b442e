using Akka.Actor;
using ClusterEma.Cluster.Membership;

namespace ClusterEma.Cluster.Requests;

/// <summary>Who may bring a program or an assembly to a cluster.</summary>
internal static class CodePolicy
{
    /// <summary>Refuses code unless this node, the coordinator, and the node that took the request both allow it.</summary>
    public static Action<Problem> For(Akka.Cluster.Cluster cluster, Address receiver)
    {
        Address[] nodes = receiver.HasLocalScope ? [cluster.SelfAddress] : [receiver, cluster.SelfAddress];
        var members = cluster.State.Members;
        var closed = Array.Find(nodes, address => !members.Any(member => member.Address == address && member.AllowsCode()));
        var node = closed == cluster.SelfAddress ? "the coordinator" : "the node";
        return problem => Check(problem, closed is null, $"{node} {closed?.HostAndPort()}");
    }

    public static void Check(Problem problem, bool isAllowed, string node)
    {
        if (problem.RunsCode && !isAllowed)
        {
            throw new InputException($"This problem runs a program or an assembly, and {node} was started without --allow-code.");
        }
    }
}
