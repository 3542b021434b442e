using Akka.Configuration;
using Akka.Dispatch;

namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// The threads that islands take turns on. Akka's own pool wakes an idle thread for every message, which then spins on a core that the
/// search needs. These threads start when first needed, and one that has just queued a message takes it itself.
/// </summary>
internal sealed class SearchThreads(string id, int most) : ExecutorService(id)
{
    [ThreadStatic]
    private static SearchThread? _current;

    private readonly Queue<IRunnable> _turns = [];
    private int _started;
    private int _sleeping;
    private volatile int _queued;
    private bool _isShutDown;

    /// <summary>On a search thread: whether another has nothing to do. It may be out of date at once.</summary>
    public static bool HasIdle => _current?.Owner is { _queued: 0 } own && own.HasSpare;

    /// <summary>On a search thread: whether a turn waits for one.</summary>
    public static bool HasWork => _current?.Owner._queued > 0;

    private bool HasSpare => _sleeping > 0 || _started < most;

    /// <summary>On a search thread, has another take <paramref name="turn"/> while this one goes on.</summary>
    public static void RunBeside(IRunnable turn) => _current!.Owner.Queue(turn, needsThread: true);

    /// <summary>On a search thread, has <paramref name="followUp"/> run there as soon as the current turn is over.</summary>
    public static bool TryRunNext(IRunnable followUp)
    {
        _current?.FollowUps.Enqueue(followUp);
        return _current is not null;
    }

    // A turn queues others only as it ends, so its thread is about to be free.
    public override void Execute(IRunnable run) => Queue(run, needsThread: _current?.Owner != this);

    public override void Shutdown()
    {
        lock (_turns)
        {
            _isShutDown = true;
            Monitor.PulseAll(_turns);
        }
    }

    private void Queue(IRunnable turn, bool needsThread)
    {
        lock (_turns)
        {
            _turns.Enqueue(turn);
            _queued = _turns.Count;
            if (_turns.Count > 1 || needsThread)
            {
                WakeOrStartThread();
            }
        }
    }

    private void WakeOrStartThread()
    {
        if (_sleeping > 0)
        {
            _sleeping--;
            Monitor.Pulse(_turns);
        }
        else if (_started < most)
        {
            _started++;
            new Thread(Work) { IsBackground = true, Name = "ema-search" }.UnsafeStart();
        }
    }

    private void Work()
    {
        var current = _current = new SearchThread(this);
        while (TryTakeTurn())
        {
            while (current.FollowUps.TryDequeue(out var followUp))
            {
                followUp.Run();
            }
        }
    }

    // A method of its own, so that an idle thread holds on to no island.
    private bool TryTakeTurn()
    {
        // Falling asleep and being woken takes longer than a short epoch does.
        for (var spin = default(SpinWait); _queued == 0 && spin.Count < 40;)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        IRunnable? turn;
        lock (_turns)
        {
            while (!_turns.TryDequeue(out turn))
            {
                if (_isShutDown)
                {
                    _started--;
                    return false;
                }

                _sleeping++;
                Monitor.Wait(_turns);
            }

            _queued = _turns.Count;
        }

        turn.Run();
        return true;
    }

    /// <summary>What the actor system's settings name to Akka.</summary>
    internal sealed class Configurator(Config config, IDispatcherPrerequisites prerequisites)
        : ExecutorServiceConfigurator(config, prerequisites)
    {
        public override ExecutorService Produce(string id) => new SearchThreads(id, Config.GetInt("threads"));
    }

    private sealed record SearchThread(SearchThreads Owner)
    {
        public Queue<IRunnable> FollowUps { get; } = [];
    }
}
