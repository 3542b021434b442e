using ClusterEma.Cluster.Hosting;
using ClusterEma.Runs;

namespace ClusterEma;

/// <summary>Runs a search in this process.</summary>
public static class Optimizer
{
    /// <summary>Like <see cref="RunAsync"/>, but blocks this thread until the run has ended.</summary>
    /// <inheritdoc cref="RunAsync"/>
    public static RunResult Run(
        Problem problem, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        RunAsync(problem, options, progress, cancellation).GetAwaiter().GetResult();

    /// <summary>Searches until a stop rule holds. Cancelling ends the run and returns the best so far; it does not throw.</summary>
    /// <param name="problem">What to optimize.</param>
    /// <param name="options">How to search and when to stop.</param>
    /// <param name="progress">Hears several times a second how far the run is.</param>
    /// <param name="cancellation">Ends the run.</param>
    /// <exception cref="InputException">An option is wrong for this problem.</exception>
    /// <exception cref="InvalidOperationException">An algorithm threw.</exception>
    public static async Task<RunResult> RunAsync(
        Problem problem, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default)
    {
        var threads = options?.Threads ?? Math.Min(Environment.ProcessorCount, RunOptionTable.MostThreads);
        var plan = Planner.PlanHere(problem, (options ?? new RunOptions()) with { Threads = threads });
        var engine = new LocalEngine(threads);
        await using (engine.ConfigureAwait(false))
        {
            return (await engine.RunAsync(problem, plan, progress, cancellation).ConfigureAwait(false)).Result;
        }
    }
}
