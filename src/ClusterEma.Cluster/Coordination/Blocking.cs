namespace ClusterEma.Cluster.Coordination;

/// <summary>
/// Runs a call that may wait for a disk or a database on a thread of its own, so that it cannot starve the actors. The thread stays a
/// while for the next call, since starting one takes as long as a transaction. The shared thread pool would not do: it adds threads
/// only slowly once its own are blocked, and the coordinator's actors run on it.
/// </summary>
internal sealed class Blocking : TaskScheduler
{
    private const TaskCreationOptions Options = TaskCreationOptions.HideScheduler | TaskCreationOptions.DenyChildAttach;

    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(2);
    private static readonly Blocking Threads = new();

    private readonly Queue<Task> _calls = [];
    private int _idle;

    public static Task<T> Run<T>(Func<T> call) => Task.Factory.StartNew(call, CancellationToken.None, Options, Threads);

    public static Task Run(Action call) => Task.Factory.StartNew(call, CancellationToken.None, Options, Threads);

    /// <summary>Makes the call once <paramref name="earlier"/> has ended, in whatever way.</summary>
    public static Task<T> After<T>(Task earlier, Func<T> call) =>
        earlier.ContinueWith(_ => call(), CancellationToken.None, TaskContinuationOptions.HideScheduler, Threads);

    /// <summary>What a call threw, from the failure that Akka pipes to an actor.</summary>
    public static Exception CauseOf(Exception error) => error is AggregateException { InnerException: { } inner } ? inner : error;

    protected override void QueueTask(Task task)
    {
        lock (_calls)
        {
            _calls.Enqueue(task);
            if (_calls.Count <= _idle)
            {
                Monitor.Pulse(_calls);
                return;
            }
        }

        new Thread(Work) { IsBackground = true, Name = "ema-store" }.UnsafeStart();
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    protected override IEnumerable<Task>? GetScheduledTasks() => null;

    private void Work()
    {
        while (TryMakeCall())
        {
        }
    }

    // A method of its own, so that an idle thread holds on to no checkpoint.
    private bool TryMakeCall()
    {
        Task? call;
        lock (_calls)
        {
            _idle++;
            while (_calls.Count == 0 && Monitor.Wait(_calls, Linger))
            {
            }

            _idle--;
            if (!_calls.TryDequeue(out call))
            {
                return false;
            }
        }

        TryExecuteTask(call);
        return true;
    }
}
