using System.Diagnostics;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Trust;
using ClusterEma.Cluster.Wire;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>
/// Gets a node into its cluster. Akka lets the first seed found one whenever the others are silent, which splits a cluster for good
/// after a partition. Here the store decides: only the node that holds its leadership founds a cluster, and the others join that node.
/// </summary>
internal sealed class ClusterJoiner(NodeSettings settings, Credentials? credentials, Action<string> log)
{
    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan ProbeEvery = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan JoinTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ExplainAfter = TimeSpan.FromSeconds(10);

    private readonly Endpoint _self = new(settings.Host, settings.Port);
    private readonly Endpoint[] _listed = [.. settings.Join.Select(Endpoint.Parse)];
    private readonly HashSet<string> _said = [];
    private Endpoint[] _former = [];
    private bool _hasJoined;

    /// <summary>Nodes that were members beside this one, which may outlive every node on its list.</summary>
    public void Remember(IEnumerable<string> members) => _former = [.. members.Select(Endpoint.Parse)];

    /// <summary>Returns when the node is a member, or its actor system has died.</summary>
    public async Task JoinAsync(NodeSystem node, CancellationToken stop)
    {
        var (clock, dialled, leader) = (Stopwatch.StartNew(), Array.Empty<Endpoint>(), Array.Empty<Endpoint>());
        Dictionary<Endpoint, Task<bool>> replies = [];
        _said.Clear();
        while (!node.IsMember && !node.IsDead)
        {
            Endpoint[] peers = [.. _listed.Concat(_former).Concat(leader).Distinct().Where(peer => peer != _self)];
            var answering = await ProbeAsync(peers, stop).ConfigureAwait(false);
            if (answering.Length > 0 && !answering.SequenceEqual(dialled) && !node.IsMember)
            {
                node.Cluster.JoinSeedNodes((dialled = answering).Select(peer => node.Peer(peer.Host, peer.Port)));
            }

            // The others get their chance first: to let this node in, or, if it was cut off from them, to take over the store.
            var mayFound = clock.Elapsed > JoinTimeout || (answering.Length == 0 && (!_hasJoined || peers.Length == 0));
            if (mayFound && !node.IsMember && await TryLeadAsync(node).ConfigureAwait(false) is { } leadership)
            {
                leader = [Endpoint.Parse(leadership.Address)];
                if (leadership.IsMine)
                {
                    log("No cluster uses this store, so this node starts one.");
                    node.Cluster.Join(node.Cluster.SelfAddress);
                }
            }

            if (clock.Elapsed > ExplainAfter && peers.Length > 0)
            {
                SayOnce(answering.Length == 0
                    ? $"Waiting for {string.Join<Endpoint>(", ", peers)}: nothing answers there."
                    : $"Waiting for {string.Join<Endpoint>(", ", answering)} to let this node in.");
                foreach (var peer in answering.Intersect(_listed).Where(_ => !_hasJoined))
                {
                    var reply = replies[peer] = replies.GetValueOrDefault(peer) ?? node.GetsReplyAsync(peer, ExplainAfter);
                    if (reply.IsCompletedSuccessfully && !await reply.ConfigureAwait(false))
                    {
                        SayOnce($"{peer} does not reply to that name. --join must spell a node exactly as its --host.");
                    }
                }
            }

            for (var waited = TimeSpan.Zero; waited < ProbeEvery && !node.IsMember; waited += Step)
            {
                await Task.Delay(Step, stop).ConfigureAwait(false);
            }
        }

        _hasJoined |= node.IsMember;
    }

    private async Task<Leadership?> TryLeadAsync(NodeSystem node)
    {
        try
        {
            return node.Candidate is { } candidate
                ? await Blocking.Run(() => candidate.Store.Lead(candidate.Owner, _self.ToString())).ConfigureAwait(false)
                : null;
        }
        catch (StoreException error) when (error.Fault == StoreFault.Unavailable)
        {
            SayOnce(error.Message);
            return null;
        }
    }

    private async Task<Endpoint[]> ProbeAsync(Endpoint[] peers, CancellationToken stop)
    {
        var checks = await Task.WhenAll(peers.Select(peer => PeerProbe.CheckAsync(peer.Host, peer.Port, credentials, stop)))
            .ConfigureAwait(false);
        Endpoint[] usable = [.. peers.Where((_, i) => checks[i] is { Answered: true, Refusal: null })];
        var refusals = checks.Select(check => check.Refusal).OfType<string>().ToList();

        // A node that has been a member knows that its credentials are right, and one with a store can still start the cluster.
        if (refusals.Count > 0 && usable.Length == 0 && !_hasJoined && (!settings.MayCoordinate || refusals.Count == peers.Length))
        {
            throw new InputException(refusals[0]);
        }

        refusals.ForEach(SayOnce);
        return usable;
    }

    private void SayOnce(string line)
    {
        if (_said.Add(line))
        {
            log(line);
        }
    }
}
