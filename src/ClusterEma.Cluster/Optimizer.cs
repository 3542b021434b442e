using ClusterEma.Cluster.Hosting;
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
        var engine = new LocalEngine(options.Threads ?? Environment.ProcessorCount);
        await using (engine.ConfigureAwait(false))
        {
            return (await engine.RunAsync(problem, plan, progress, cancellation).ConfigureAwait(false)).Result;
        }
    }
}
