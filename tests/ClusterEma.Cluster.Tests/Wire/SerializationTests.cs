using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Serialization;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Wire;

namespace ClusterEma.Cluster.Tests.Wire;

public sealed class SerializationTests
{
    private const string SameFormat = "preserve-object-references = off, version-tolerance = off";

    [Fact]
    public async Task Every_message_crosses_a_connection_with_every_bit_of_every_field()
    {
        await using Peer here = new(), there = new();
        var types = AllowList.Kinds(typeof(IWireMessage)).ToList();
        Assert.Contains(typeof(EpochReport), types);
        foreach (var (type, seed) in types.SelectMany(type => Enumerable.Range(0, 10).Select(seed => (type, seed))))
        {
            here.At(there).Tell(new Specimen(seed, here.Inbox).Of(type));

            var arrived = await there.NextAsync();
            var expected = new Specimen(seed, there.At(here)).Of(type);
            Assert.Equal(Specimen.Leaves(expected).Select(Named), Specimen.Leaves(arrived).Select(Named));
        }

        static object? Named(object? leaf) => leaf is IActorRef actor ? actor.Path.ToString() : leaf;
    }

    [Fact]
    public async Task An_unlisted_type_is_refused_by_name_through_Hyperion_and_JSON_and_the_node_goes_on()
    {
        await using var node = new Peer();
        await using var stock = Stock($$"""
            akka.actor.serializers.hyperion = "{{typeof(HyperionSerializer).AssemblyQualifiedName}}"
            akka.actor.serialization-bindings."{{typeof(IWireMessage).AssemblyQualifiedName}}" = hyperion
            akka.actor.serialization-settings.hyperion { {{SameFormat}} }
            """);

        foreach (var (message, name) in new (object, string)[]
        {
            (new Unlisted(""), nameof(Unlisted)),
            (new Holder<Unlisted>(new("")), nameof(Unlisted)),
            (new Holder<int>(1), "Holder"),
            (new Status.Failure(new InvalidOperationException()), "Akka's message"),
        })
        {
            stock.At(node).Tell(message);
            await node.WarnsAsync("Refused a message", name);
            await stock.ReachesAsync(node);
        }
    }

    [Fact]
    public async Task A_peer_cannot_deploy_an_actor()
    {
        await using Peer node = new(), stock = Stock("akka.actor.provider = remote");

        var child = stock.System.ActorOf(Props.Create<Deployed>().WithDeploy(new Deploy(new RemoteScope(node.Address))));

        // Otherwise its system would wait for ever for this child to stop.
        stock.System.Guardian.SendSystemMessage(new DeathWatchNotification(child, existenceConfirmed: true, addressTerminated: true));
        await node.WarnsAsync("Refused a message", "serializer 3");
    }

    [Fact]
    public async Task Bytes_that_hide_an_unlisted_type_or_hold_no_message_are_refused()
    {
        await using var node = new Peer();
        var wire = new WireSerializer(node.System);
        var unguarded = new HyperionSerializer(node.System, ConfigurationFactory.ParseString(SameFormat)
            .WithFallback(HyperionSerializer.DefaultConfiguration().GetConfig("akka.actor.serialization-settings.hyperion")));
        var hidden = unguarded.ToBinary(new Chunk(Guid.Empty, new Impostor(), null, 0, 0, []));

        Assert.Contains(nameof(Unlisted), Refusal(hidden));
        Assert.Contains(nameof(Attempt), Refusal(unguarded.ToBinary(new Attempt("a", 1))));
        Assert.Contains("cannot be read", Refusal([200, 1, 2]));
        Assert.Throws<SerializationException>(() => node.System.Serialization.Deserialize([], 22, typeof(Recreate).AssemblyQualifiedName));
        Assert.All(
            [1, 2, 3, 9, 15, 36], id => Assert.Throws<SerializationException>(() => node.System.Serialization.Deserialize([], id, "")));

        string Refusal(byte[] bytes) => Assert.Throws<SerializationException>(() => wire.FromBinary(bytes, "")).Message;
    }

    [Theory]
    [InlineData(typeof(Holder<object>))]
    [InlineData(typeof(Holder<IReadOnlyList<int>>))]
    [InlineData(typeof(Holder<List<object>>))]
    [InlineData(typeof(Holder<Action[]>))]
    [InlineData(typeof(Holder<Type>))]
    [InlineData(typeof(Holder<Exception>))]
    public void A_message_whose_member_could_hold_anything_is_named_at_the_start(Type message) =>
        Assert.Contains(".Value", Assert.Throws<InvalidOperationException>(() => new AllowList([message])).Message);

    [Fact]
    public async Task A_singleton_is_reached_watched_and_handed_over_under_TLS()
    {
        var credentials = Peer.NewCredentials();
        await using Peer first = new(credentials), second = new(credentials);
        foreach (var peer in new[] { first, second })
        {
            var settings = ClusterSingletonManagerSettings.Create(peer.System);
            peer.System.ActorOf(ClusterSingletonManager.Props(peer.Keeper, PoisonPill.Instance, settings), "one");
            await Akka.Cluster.Cluster.Get(peer.System).JoinAsync(first.Address).WaitAsync(Peer.DownAfter);
        }

        var proxy = second.System.ActorOf(ClusterSingletonProxy.Props("/user/one", ClusterSingletonProxySettings.Create(second.System)));
        proxy.Tell(new Halt(new("a", 1)));
        await first.NextAsync<Halt>();

        var singleton = await second.System.ActorSelection($"{first.Address}/user/one/singleton").ResolveOne(Peer.DownAfter);
        var stopped = singleton.WatchAsync();
        await Akka.Cluster.Cluster.Get(first.System).LeaveAsync().WaitAsync(Peer.DownAfter);
        Assert.True(await stopped.WaitAsync(Peer.DownAfter));

        second.System.Scheduler.ScheduleTellRepeatedly(0, 100, proxy, new Halt(new("b", 1)), ActorRefs.NoSender);
        await second.NextAsync<Halt>();
    }

    private static Peer Stock(string settings) => new(ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(
        ConfigurationFactory.ParseString(settings).WithFallback(Peer.Settings).WithFallback(HyperionSerializer.DefaultConfiguration()))));

    private sealed record Holder<T>(T Value) : IWireMessage;

    private sealed record Unlisted(string Text) : Akka.Util.ISurrogate
    {
        public Akka.Util.ISurrogated FromSurrogate(ActorSystem system) => ActorRefs.Nobody;
    }

    private sealed class Impostor : MinimalActorRef
    {
        public override ActorPath Path => ActorRefs.Nobody.Path;

        public override IActorRefProvider Provider => throw new NotSupportedException();

        public override Akka.Util.ISurrogate ToSurrogate(ActorSystem system) => new Unlisted("");
    }

    private sealed class Deployed : ReceiveActor;
}
