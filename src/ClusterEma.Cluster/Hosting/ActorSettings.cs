using Akka.Configuration;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Protocol;

namespace ClusterEma.Cluster.Hosting;

/// <summary>The Akka settings of every actor system, local or clustered.</summary>
internal static class ActorSettings
{
    public static Config For(int threads) => ConfigurationFactory.ParseString($$"""
        akka {
          # Akka logs to standard output, which belongs to the result.
          loggers = []
          loglevel = OFF
          stdout-loglevel = OFF
          log-dead-letters = off
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
        }
        {{Actors.SearchDispatcher}} {
          executor = "{{typeof(SearchThreads.Configurator).AssemblyQualifiedName}}"
          threads = {{threads}}
          throughput = 1
        }
        {{Actors.EpochDispatcher}} {
          executor = "{{typeof(EpochExecutor.Configurator).AssemblyQualifiedName}}"
        }
        """);
}
