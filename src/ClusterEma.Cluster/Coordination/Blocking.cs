namespace ClusterEma.Cluster.Coordination;

/// <summary>Runs a call that may wait for a disk or a database on a thread of its own, so that it cannot starve the actors.</summary>
internal static class Blocking
{
    public static Task<T> Run<T>(Func<T> call) =>
        Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    public static Task Run(Action call) =>
        Task.Factory.StartNew(call, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
