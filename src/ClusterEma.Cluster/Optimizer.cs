using Akka.Actor;
using ClusterEma.Cluster.Coordination;
using ClusterEma.Cluster.Evaluation;
using ClusterEma.Cluster.Hosting;
using ClusterEma.Cluster.Islands;
using ClusterEma.Cluster.Protocol;
using ClusterEma.Runs;

namespace ClusterEma;

/// <summary>Runs a search in this process.</summary>
public static class Optimizer
{
    /// <summary>Searches until a stop rule holds. Cancelling ends the run and returns the best so far; it does not throw.</summary>
    /// <exception cref="InputException">An option is wrong for this problem.</exception>
    public static async Task<RunResult> RunAsync(
        Problem problem, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        options ??= new RunOptions();
        var plan = Planner.Plan(problem, options);
        MemoryEstimate.Check(problem, plan, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        using var workforce = new Workforce(options.Threads ?? Environment.ProcessorCount);
        var system = ActorSystem.Create("ema", ActorSettings.For(workforce.Threads));
        Post post = (recipient, message) => recipient.Tell(message);
        var node = system.ActorOf(Actors.Props(() => new NodeActor(_ => (problem, plan), workforce, post)));
        var ticket = new RunTicket(Guid.NewGuid().ToString("N")[..10], problem, plan, progress, new(TaskCreationOptions.RunContinuationsAsynchronously));
        var run = system.ActorOf(Actors.Props(() => new RunActor(ticket, node, post)));
        using var registration = cancellation.Register(() => run.Tell(new CancelRun(ticket.Id)));
        try
        {
            return await ticket.Result.Task.ConfigureAwait(false);
        }
        finally
        {
            await Task.WhenAny(system.Terminate(), Task.Delay(100, CancellationToken.None)).ConfigureAwait(false);
        }
    }
}
