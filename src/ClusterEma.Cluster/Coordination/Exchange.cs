using Akka.Actor;
using ClusterEma.Cluster.Placing;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Introduces the harbours that have costly points to lend to all the others, and opens one on each node that has no islands. Nothing
/// depends on those, so nobody watches them. Lenders keep asking, which makes up for lost messages and finds nodes that join.
/// </summary>
internal sealed class Exchange(OpenRun opening, Seating seating, Venue venue)
{
    private readonly Dictionary<IActorRef, IActorRef> _harbourOfNode = [];
    private readonly HashSet<IActorRef> _unable = [];
    private readonly HashSet<IActorRef> _lenders = [];
    private readonly HashSet<IActorRef> _hosts = [.. seating.Nodes.Select(worker => worker.Node)];
    private long _lastWanted;

    /// <summary>Whether islands are lending, so that their speed says nothing about their nodes.</summary>
    public bool IsActive => _lenders.Count > 0 && Environment.TickCount64 - _lastWanted < 2000;

    public void Take(HelpWanted wanted)
    {
        _lenders.Add(wanted.Harbour);
        _lastWanted = Environment.TickCount64;
        foreach (var node in seating.Eligible().Select(worker => worker.Node).Except(_harbourOfNode.Keys).Except(_unable).Except(_hosts))
        {
            venue.Post(node, opening with { IsForHelp = true });
        }

        Introduce(wanted.Harbour);
    }

    public void Take(RunOpened opened)
    {
        if (_harbourOfNode.TryAdd(opened.Node, opened.Harbour))
        {
            _lenders.ToList().ForEach(Introduce);
        }
    }

    public void Take(HelpRefused refused)
    {
        if (_unable.Add(refused.Node))
        {
            var address = Array.Find(seating.Eligible(), worker => worker.Node.Equals(refused.Node))?.Address ?? "a node";
            venue.Log($"Run {opening.Attempt.RunId}: {address} cannot help. {refused.Reason}");
        }
    }

    private void Introduce(IActorRef lender)
    {
        var others = seating.Eligible()
            .Where(worker => _harbourOfNode.TryGetValue(worker.Node, out var harbour) && !harbour.Equals(lender))
            .OrderBy(worker => _hosts.Contains(worker.Node))
            .Select(worker => new Borrower(_harbourOfNode[worker.Node], worker.Threads));
        venue.Post(lender, new Borrowers(opening.Attempt, [.. others]));
    }
}
