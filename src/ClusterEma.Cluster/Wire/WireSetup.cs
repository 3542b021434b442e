using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Cluster.Trust;

namespace ClusterEma.Cluster.Wire;

/// <summary>What a node reads from the network, and from whom.</summary>
internal static class WireSetup
{
    /// <summary>Akka drops a larger message. The <see cref="MessageSender"/> sends none.</summary>
    public const int FrameBytes = 1 << 20;

    // Akka's names and identifiers. The first four create objects or actors of a type that the sender names; the rest have no use here.
    private static readonly (string Name, int Identifier)[] Closed =
        [("json", 1), ("proto", 2), ("daemon-create", 3), ("reliable-delivery", 36), ("akka-pubsub", 9), ("akka-cluster-client", 15)];

    /// <summary>Adds the serializers, the frame size and, given credentials, mutual TLS, overriding <paramref name="config"/>.</summary>
    public static ActorSystemSetup For(Config config, Credentials? credentials)
    {
        // Here a message that cannot cross the wire is reported plainly; within Akka's start it would be wrapped several times.
        _ = AllowList.OfMessages;

        var closed = Closed.Select(serializer => $"""
            serializers.{serializer.Name} = "{NameOf<ClosedSerializer>()}"
            serialization-settings.{serializer.Name}.identifier = {serializer.Identifier}
            """);
        var wire = ConfigurationFactory.ParseString($$"""
            akka.actor {
              {{string.Join('\n', closed)}}
              serializers {
                hyperion-allowed = "{{NameOf<WireSerializer>()}}"
                akka-misc = "{{NameOf<SignalSerializer>()}}"
                akka-system-msg = "{{NameOf<WatchSerializer>()}}"
              }
              serialization-bindings {
                "{{NameOf<IWireMessage>()}}" = hyperion-allowed
                "{{NameOf<Packed>()}}" = hyperion-allowed
              }
            }
            akka.remote.dot-netty.tcp {
              maximum-frame-size = {{FrameBytes}}b
              send-buffer-size = {{2 * FrameBytes}}b
              receive-buffer-size = {{2 * FrameBytes}}b
              # Without this Akka ignores the certificate and admits plaintext nodes.
              enable-ssl = {{(credentials is null ? "off" : "on")}}
            }
            """);
        var setup = ActorSystemSetup.Create(
            BootstrapSetup.Create().WithConfig(wire.WithFallback(config).WithFallback(ClusterSingleton.DefaultConfig())));
        return credentials is null ? setup : setup.And(MutualTls(credentials));
    }

    private static DotNettySslSetup MutualTls(Credentials credentials) => new(
        credentials.Certificate,
        suppressValidation: false,
        requireMutualAuthentication: true,
        validateCertificateHostname: false,
        (peer, _, _, _, _) => credentials.Trusts(peer));

    private static string NameOf<T>() => $"{typeof(T).FullName}, {typeof(T).Assembly.GetName().Name}";
}
