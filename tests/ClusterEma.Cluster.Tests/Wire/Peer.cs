using System.Threading.Channels;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Trust;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Tests.Wire;

/// <summary>A real node's actor system on a free loopback port, with an actor that keeps what it gets.</summary>
internal sealed class Peer : IAsyncDisposable
{
    public static readonly TimeSpan DownAfter = TimeSpan.FromSeconds(60);

    public static readonly Config Settings = ConfigurationFactory.ParseString("""
        akka {
          loggers = []
          loglevel = WARNING
          stdout-loglevel = OFF
          actor.provider = cluster
          coordinated-shutdown.run-by-actor-system-terminate = off
          remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0 }
          remote.flush-wait-on-shutdown = 100ms
          cluster { gossip-interval = 100ms, leader-actions-interval = 100ms, periodic-tasks-initial-delay = 100ms }
          cluster.singleton-proxy.singleton-identification-interval = 100ms
        }
        """).WithFallback(ClusterSettings.Connections);

    private readonly Channel<object> _received = Channel.CreateUnbounded<object>();
    private readonly Channel<object> _warnings = Channel.CreateUnbounded<object>();

    public Peer(Credentials? credentials = null)
        : this(WireSetup.For(Settings, credentials))
    {
    }

    public Peer(ActorSystemSetup setup)
    {
        System = (ExtendedActorSystem)ActorSystem.Create("ema", setup);
        Inbox = System.ActorOf(Keeper, "inbox");
        System.EventStream.Subscribe(System.ActorOf(Actors.Props(() => new Keep(_warnings))), typeof(Warning));
    }

    public ExtendedActorSystem System { get; }

    public IActorRef Inbox { get; }

    public Props Keeper => Actors.Props(() => new Keep(_received));

    public Address Address => System.Provider.DefaultAddress;

    public int Port => Address.Port!.Value;

    public static Credentials NewCredentials()
    {
        using var scratch = new Scratch();
        Credentials.Create(scratch.Folder);
        return Credentials.Load(scratch.Folder);
    }

    public IActorRef At(Peer other, string path = "/user/inbox") => System.Provider.ResolveActorRef($"{other.Address}{path}");

    public async Task<T> NextAsync<T>() => Assert.IsType<T>(await NextAsync());

    public Task<object> NextAsync() => _received.Reader.ReadAsync().AsTask().WaitAsync(DownAfter);

    public async Task WarnsAsync(string start, string naming = "")
    {
        using var limit = new CancellationTokenSource(DownAfter);
        await _warnings.Reader.ReadAllAsync(limit.Token).Select(warning => $"{((Warning)warning).Message}").FirstAsync(
            text => text.StartsWith(start, StringComparison.Ordinal) && text.Contains(naming, StringComparison.Ordinal));
    }

    /// <summary>Asserts that a message gets through, and that nothing arrived before it.</summary>
    public async Task ReachesAsync(Peer other)
    {
        var message = new Halt(new(Guid.NewGuid().ToString(), 1));
        At(other).Tell(message);
        Assert.Equal(message, await other.NextAsync());
    }

    public async ValueTask DisposeAsync() => await System.Terminate();

    private sealed class Keep(Channel<object> kept) : UntypedActor
    {
        protected override void OnReceive(object message) => kept.Writer.TryWrite(message);
    }
}
