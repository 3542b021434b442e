using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Introduces the hosts that have costly points to lend to all the others, and opens one on each node that has no islands. Nothing
/// depends on those, so nobody watches them. Lenders keep asking, which makes up for lost messages and finds nodes that join.
/// </summary>
internal sealed class LendingDirectory(OpenRun opening, RunPlacement placement, CoordinatorContext shared)
{
    private readonly Dictionary<IActorRef, IActorRef> _hostOfNode = [];
    private readonly HashSet<IActorRef> _unable = [];
    private readonly HashSet<IActorRef> _lenders = [];
    private readonly HashSet<IActorRef> _islandNodes = [.. placement.Nodes.Select(worker => worker.Node)];
    private long _lastWanted;

    /// <summary>Whether islands are lending, so that their speed says nothing about their nodes.</summary>
    public bool IsActive => _lenders.Count > 0 && Environment.TickCount64 - _lastWanted < 2000;

    public void Take(HelpWanted wanted)
    {
        _lenders.Add(wanted.Host);
        _lastWanted = Environment.TickCount64;
        var eligible = placement.Helpers().Select(worker => worker.Node);
        foreach (var node in eligible.Except(_hostOfNode.Keys).Except(_unable).Except(_islandNodes))
        {
            shared.Post(node, opening with { IsForHelp = true });
        }

        Introduce(wanted.Host);
    }

    public void Take(RunOpened opened)
    {
        if (_hostOfNode.TryAdd(opened.Node, opened.Host))
        {
            _lenders.ToList().ForEach(Introduce);
        }
    }

    public void Take(HelpRefused refused)
    {
        if (_unable.Add(refused.Node))
        {
            var address = Array.Find(placement.Helpers(), worker => worker.Node.Equals(refused.Node))?.Address ?? "a node";
            shared.Log($"Run {opening.Attempt.RunId}: {address} cannot help. {refused.Reason}");
        }
    }

    private void Introduce(IActorRef lender)
    {
        var others = placement.Helpers()
            .Where(worker => _hostOfNode.TryGetValue(worker.Node, out var host) && !host.Equals(lender))
            .OrderBy(worker => _islandNodes.Contains(worker.Node))
            .Select(worker => new Borrower(_hostOfNode[worker.Node], worker.Threads));
        shared.Post(lender, new Borrowers(opening.Attempt, [.. others]));
    }
}
