namespace ClusterEma;

/// <summary>Runs a search in this process.</summary>
public static class Optimizer
{
    /// <summary>Searches until a stop rule holds. Cancelling ends the run and returns the best so far; it does not throw.</summary>
    /// <exception cref="InputException">An option is wrong for this problem.</exception>
    public static Task<RunResult> RunAsync(
        Problem problem, RunOptions? options = null, IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();
}
