using Akka.Configuration;
using Akka.Dispatch;

namespace ClusterEma.Cluster.Hosting;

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

    /// <summary>On a search thread, has <paramref name="followUp"/> run there as soon as the current turn is over.</summary>
    public static bool TryRunNext(IRunnable followUp)
    {
        _current?.FollowUps.Enqueue(followUp);
        return _current is not null;
    }

    public override void Execute(IRunnable run)
    {
        lock (_turns)
        {
            _turns.Enqueue(run);
            _queued = _turns.Count;

            // A turn queues others only as it ends, so its thread is about to be free.
            if (_turns.Count > 1 || _current?.Owner != this)
            {
                WakeOrStartThread();
            }
        }
    }

    public override void Shutdown()
    {
        lock (_turns)
        {
            _isShutDown = true;
            Monitor.PulseAll(_turns);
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

    /// <summary>What <see cref="ActorSettings"/> names to Akka.</summary>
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
