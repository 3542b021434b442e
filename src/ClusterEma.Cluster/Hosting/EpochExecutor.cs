using Akka.Configuration;
using Akka.Dispatch;
using ClusterEma.Cluster.Evaluation;

namespace ClusterEma.Cluster.Hosting;

/// <summary>
/// Runs an actor on the search thread that has just written to it, so that an epoch ends and the next begins without waking a thread.
/// Any other message goes to the thread pool: a run must hear its clock and Ctrl-C while every search thread is inside an objective.
/// </summary>
internal sealed class EpochExecutor(string id) : ExecutorService(id)
{
    public override void Execute(IRunnable run)
    {
        if (!SearchThreads.TryRunNext(run))
        {
            ThreadPool.UnsafeQueueUserWorkItem(static followUp => followUp.Run(), run, preferLocal: false);
        }
    }

    public override void Shutdown()
    {
    }

    /// <summary>What <see cref="ActorSettings"/> names to Akka.</summary>
    internal sealed class Configurator(Config config, IDispatcherPrerequisites prerequisites)
        : ExecutorServiceConfigurator(config, prerequisites)
    {
        public override ExecutorService Produce(string id) => new EpochExecutor(id);
    }
}
