using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Membership;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Requests;
using ClusterEma.Cluster.Trust;
using ClusterEma.Cluster.Wire;
using ClusterEma.Runs;
using ClusterEma.Storage;

namespace ClusterEma.Cluster.Hosting;

/// <summary>One lifetime of a node: an actor system can join a cluster once, so a node that is downed starts another.</summary>
internal sealed class NodeSystem : IAsyncDisposable
{
    private const string SystemName = "ema";
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan AskAgainAfter = TimeSpan.FromMilliseconds(500);

    private readonly ActorSystem _system;
    private readonly EvaluationThreads _evaluationThreads;
    private readonly IActorRef _node;

    public NodeSystem(NodeSettings settings, Credentials? credentials, RunStore? store, NodeRecords records, Action<string> log)
    {
        _evaluationThreads = new EvaluationThreads(settings.Threads);
        _system = ActorSystem.Create(SystemName, WireSetup.For(ClusterSettings.For(settings), credentials));
        HandshakeGuard.Install(_system);
        Cluster = Akka.Cluster.Cluster.Get(_system);
        var post = MessageSender.Start(_system);
        _system.ActorOf(Actors.Props(() => new ClusterLogger(log)));
        var node = Actors.Props(() => new NodeActor(run => Load(run, settings), _evaluationThreads, records, post));
        _node = _system.ActorOf(node, NodeActor.Name);
        if (store is not null)
        {
            var candidate = Candidate = new CoordinatorCandidate(store, Owner.New(), post, log);
            var singleton = Actors.Props(() => new CoordinatorSingleton(candidate));
            var handover = ClusterSingletonManagerSettings.Create(_system);
            _system.ActorOf(ClusterSingletonManager.Props(singleton, PoisonPill.Instance, handover), "coordinator");
            _system.ActorOf(Actors.Props(() => new WorkerRemoval()));
        }

        var proxy = _system.ActorOf(ClusterSingletonProxy.Props("/user/coordinator", ClusterSingletonProxySettings.Create(_system)));
        Route = new CoordinatorRoute(_system, proxy, post);
    }

    public Akka.Cluster.Cluster Cluster { get; }

    public CoordinatorRoute Route { get; }

    /// <summary>Null on a worker.</summary>
    public CoordinatorCandidate? Candidate { get; }

    public bool IsMember =>
        Cluster.State.Members.Any(member => member.UniqueAddress == Cluster.SelfUniqueAddress && member.Status != MemberStatus.Down);

    public bool IsDead => Cluster.IsTerminated || _system.WhenTerminated.IsCompleted;

    public Address Peer(string host, int port) => Cluster.SelfAddress.WithHost(host).WithPort(port);

    /// <summary>A node drops what is addressed to another spelling of its host, and replies otherwise, member or not.</summary>
    public async Task<bool> GetsReplyAsync(Endpoint peer, TimeSpan timeout)
    {
        var guardian = _system.ActorSelection(new RootActorPath(Peer(peer.Host, peer.Port)) / "user");

        // Akka drops messages to a peer for a second after any connection to it has failed, so one question proves nothing.
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < timeout;)
        {
            try
            {
                await guardian.ResolveOne(ReplyTimeout).ConfigureAwait(false);
                return true;
            }
            catch (ActorNotFoundException)
            {
                await Task.Delay(AskAgainAfter).ConfigureAwait(false);
            }
        }

        return false;
    }

    public Task<int> CountRunsAsync(CancellationToken cancellation) => _node.Ask<int>(new CountRuns(), cancellation);

    public async ValueTask DisposeAsync()
    {
        _evaluationThreads.Dispose();
        await Task.WhenAny(_system.Terminate(), Task.Delay(ShutdownTimeout)).ConfigureAwait(false);
        await ResignAsync().ConfigureAwait(false);
    }

    /// <summary>Lets another node lead at once. If the store does not hear of it, the lease runs out.</summary>
    public async Task ResignAsync()
    {
        if (Candidate is { } candidate)
        {
            await Task.WhenAny(candidate.Runs?.Idle ?? Task.CompletedTask, Task.Delay(ShutdownTimeout)).ConfigureAwait(false);
            await Task.WhenAny(Blocking.Run(() => candidate.Store.Resign(candidate.Owner)), Task.Delay(1000)).ConfigureAwait(false);
        }
    }

    private static (Problem, RunPlan)? Load(OpenRun opening, NodeSettings settings)
    {
        var definition = RunDefinitionJson.Read(opening.Definition);
        var problem = definition.Source.Load().Problem;
        CodePolicy.Check(problem, settings.AllowCode, $"the node {settings.Address}");
        return (problem, definition.Plan);
    }
}
