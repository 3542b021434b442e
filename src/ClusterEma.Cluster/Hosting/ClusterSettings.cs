using Akka.Configuration;
using ClusterEma.Cluster.Membership;

namespace ClusterEma.Cluster.Hosting;

/// <summary>A node's Akka settings. A dead node is removed after six or seven seconds, where Akka's defaults take 47.</summary>
internal static class ClusterSettings
{
    /// <summary>How nodes connect, whatever their addresses and roles.</summary>
    public static Config Connections { get; } = ConfigurationFactory.ParseString("""
        akka.remote {
          log-remote-lifecycle-events = off
          # A dial that a partition held up can connect after its sender has given it up. Akka would take that connection for the
          # peer's current one and lose every message in one direction, so each node writes only where it has dialled itself.
          use-passive-connections = off
          retry-gate-closed-for = 1s
          flush-wait-on-shutdown = 1s
          shutdown-timeout = 3s
          dot-netty.tcp {
            # This limits the handshake too, and a process's first one over TLS can take over 3 s on busy cores.
            connection-timeout = 10s
            # Batching holds a small message back for up to 40 ms, and every epoch would wait for that three times.
            # It also stalls some new TLS connections until they time out.
            batching.enabled = false
          }
        }
        """);

    public static Config For(NodeSettings node) => ConfigurationFactory.ParseString($$"""
        akka {
          loglevel = WARNING
          actor.provider = cluster
          coordinated-shutdown.exit-clr = off
          # Every tick wakes two threads, and no timer of a node needs Akka's 10 ms.
          scheduler.tick-duration = 40ms
          remote.dot-netty.tcp {
            hostname = "{{node.Bind ?? node.Host}}"
            public-hostname = "{{node.Host}}"
            port = {{node.Port}}
          }
          cluster {
            roles = [{{string.Join(", ", Roles.Of(node.MayCoordinate, node.AllowCode, node.Threads).Select(role => $"\"{role}\""))}}]
            log-info = off
            gossip-interval = 300ms
            leader-actions-interval = 200ms
            unreachable-nodes-reaper-interval = 500ms
            periodic-tasks-initial-delay = 100ms
            seed-node-timeout = 1s
            retry-unsuccessful-join-after = 2s
            allow-weakly-up-members = off
            down-removal-margin = 1s
            failure-detector {
              heartbeat-interval = 500ms
              acceptable-heartbeat-pause = 3s
            }
            # Only nodes with the store count, so a lone coordinator outlives any number of workers.
            split-brain-resolver {
              active-strategy = keep-majority
              keep-majority.role = {{Roles.Coordinator}}
              stable-after = 3s
              # On, it downs every node when machines are lost one after another for 7 s. It guards against two coordinators during
              # a partition that keeps changing, and here the store does that: it has one leader, and one writer for each run.
              down-all-when-unstable = off
            }
            singleton {
              role = {{Roles.Coordinator}}
              hand-over-retry-interval = 500ms
            }
            singleton-proxy {
              role = {{Roles.Coordinator}}
              singleton-identification-interval = 200ms
              buffer-size = 0
              log-singleton-identification-failure = off
            }
          }
        }
        """)
        .WithFallback(Connections)
        .WithFallback(HandshakeGuard.Settings)
        .WithFallback(ActorSettings.For(node.Threads))
        .WithFallback(Akka.Cluster.Tools.Singleton.ClusterSingleton.DefaultConfig());
}
