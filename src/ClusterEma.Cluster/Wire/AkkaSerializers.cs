using System.Text;
using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch.SysMsg;
using Akka.Remote;
using Akka.Remote.Serialization;

namespace ClusterEma.Cluster.Wire;

/// <summary>Takes the identifier of one of Akka's serializers, and refuses everything in both directions.</summary>
internal sealed partial class ClosedSerializer(ExtendedActorSystem owner, Config settings) : GuardedSerializer(owner)
{
    private const int SearchedBytes = 1024;

    public override int Identifier { get; } = settings.GetInt("identifier");

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw RefuseType(obj.GetType().FullName);

    public override object FromBinary(byte[] bytes, string manifest)
    {
        var named = JsonType().Match(Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, SearchedBytes)));
        throw RefuseType(
            named.Success ? named.Groups[1].Value : string.IsNullOrEmpty(manifest) ? $"What serializer {Identifier} writes" : manifest);
    }

    [GeneratedRegex("\"\\$type\":\\s*\"([^\"]*)")]
    private static partial Regex JsonType();
}

/// <summary>Akka's small messages, without failures, routers and configuration, each of which names types to create.</summary>
internal sealed class SignalSerializer : GuardedSerializer
{
    private static readonly object[] Signals =
    [
        new Identify(null), new ActorIdentity(null, null), PoisonPill.Instance,
        RemoteWatcher.Heartbeat.Instance, new RemoteWatcher.HeartbeatRsp(0),
    ];

    private readonly MiscMessageSerializer _akka;
    private readonly Dictionary<Type, string> _manifests;

    public SignalSerializer(ExtendedActorSystem owner)
        : base(owner)
    {
        _akka = new(owner);
        _manifests = Signals.ToDictionary(signal => signal.GetType(), _akka.Manifest);
    }

    public override int Identifier => _akka.Identifier;

    public override string Manifest(object o) => _manifests.GetValueOrDefault(o.GetType()) ?? throw RefuseType(o.GetType().FullName);

    public override byte[] ToBinary(object obj) => _akka.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        _manifests.ContainsValue(manifest) ? _akka.FromBinary(bytes, manifest) : throw RefuseType($"Akka's message '{manifest}'");
}

/// <summary>Death watch alone. Akka's other system messages supervise remote children, and carry exceptions of any named type.</summary>
internal sealed class WatchSerializer(ExtendedActorSystem owner) : GuardedSerializer(owner)
{
    private static readonly Type[] Watches = [typeof(Watch), typeof(Unwatch), typeof(DeathWatchNotification)];

    private readonly SystemMessageSerializer _akka = new(owner);

    public override int Identifier => _akka.Identifier;

    public override string Manifest(object o) => Watches.Contains(o.GetType()) ? o.GetType().Name : throw RefuseType(o.GetType().FullName);

    public override byte[] ToBinary(object obj) => _akka.ToBinary(obj);

    public override object FromBinary(byte[] bytes, string manifest) =>
        _akka.FromBinary(bytes, Array.Find(Watches, type => type.Name == manifest) ?? throw RefuseType(manifest));
}
