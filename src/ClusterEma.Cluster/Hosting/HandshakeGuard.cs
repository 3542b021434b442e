using Akka;
using Akka.Actor;
using Akka.Configuration;

namespace ClusterEma.Cluster.Hosting;

/// <summary>
/// Akka shuts a node down when a TLS handshake that it began fails, even if the peer merely stopped, froze or was cut off midway.
/// This ends such a shutdown before its first step. Akka runs only one, so the node's later leave is not confirmed and times out.
/// </summary>
internal static class HandshakeGuard
{
    private const string Phase = "handshake-guard";

    // The type is internal to Akka.
    private const string Reason = "TlsHandshakeFailureReason";

    public static Config Settings { get; } = ConfigurationFactory.ParseString($$"""
        akka.coordinated-shutdown.phases {
          {{Phase}}.recover = off
          before-service-unbind.depends-on = [{{Phase}}]
        }
        """);

    public static void Install(ActorSystem system)
    {
        var shutdown = CoordinatedShutdown.Get(system);
        shutdown.AddTask(Phase, Phase, () => shutdown.ShutdownReason?.GetType().Name == Reason
            ? Task.FromException<Done>(new InvalidOperationException("A failed handshake is no reason to leave the cluster."))
            : Task.FromResult(Done.Instance));
    }
}
