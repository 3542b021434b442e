namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// A node's threads for costly evaluations. They start when first needed. A free thread serves the run that has the fewest, and within
/// a run the oldest batch. The shared thread pool has neither that order nor a fixed size, and an evaluation may block a thread for
/// hours. The islands' threads would not do either, since islands must report and stop while their points are evaluated.
/// </summary>
internal sealed class EvaluationThreads(int threads) : IDisposable
{
    private readonly List<RunQueue> _queues = [];
    private readonly HashSet<Action> _awaitingIdle = [];
    private int _started;
    private bool _disposed;

    public int Count => threads;

    /// <summary>How many runs share this node, as its node actor last counted them.</summary>
    public int Runs { get; set; }

    public int IdleThreads
    {
        get
        {
            lock (_queues)
            {
                return threads - _queues.Sum(queue => queue.Serving);
            }
        }
    }

    /// <summary>Submits the batch if a thread has nothing to do. Otherwise <paramref name="whenIdle"/> is called once one has.</summary>
    public bool TryStart(SpreadBatch batch, Action whenIdle)
    {
        lock (_queues)
        {
            if (_queues.Sum(queue => queue.Pieces.Count + queue.Serving) >= threads)
            {
                _awaitingIdle.Add(whenIdle);
                return false;
            }

            Submit(batch, batch.Pieces);
            return true;
        }
    }

    public void Submit(SpreadBatch batch, int pieces)
    {
        lock (_queues)
        {
            if (_queues.Find(queue => queue.Run == batch.Evaluators) is not { } own)
            {
                _queues.Add(own = new RunQueue(batch.Evaluators));
            }

            for (var i = 0; i < pieces; i++)
            {
                own.Pieces.Enqueue(batch);
                Monitor.Pulse(_queues);
            }

            for (var wanted = Math.Min(threads, _queues.Sum(queue => queue.Pieces.Count + queue.Serving)); _started < wanted; _started++)
            {
                new Thread(Work) { IsBackground = true, Name = "ema-evaluate" }.Start();
            }
        }
    }

    public void Dispose()
    {
        lock (_queues)
        {
            _disposed = true;
            Monitor.PulseAll(_queues);
        }
    }

    private void Work()
    {
        RunQueue? served = null;
        while (TryWorkOnePiece(ref served))
        {
        }
    }

    // A method of its own, so that an idle thread holds on to no population.
    private bool TryWorkOnePiece(ref RunQueue? served)
    {
        var batch = Next(ref served);
        batch?.WorkOnePiece();
        return batch is not null;
    }

    private SpreadBatch? Next(ref RunQueue? served)
    {
        lock (_queues)
        {
            if (served is not null)
            {
                // To the back, so that runs with equally many threads take turns.
                _queues.Remove(served);
                if (--served.Serving + served.Pieces.Count > 0)
                {
                    _queues.Add(served);
                }

                served = null;
            }

            while (!_disposed)
            {
                if (_queues.Where(queue => queue.Pieces.Count > 0).MinBy(queue => queue.Serving) is { } next)
                {
                    served = next;
                    next.Serving++;
                    return next.Pieces.Dequeue();
                }

                foreach (var tell in _awaitingIdle)
                {
                    tell();
                }

                _awaitingIdle.Clear();
                Monitor.Wait(_queues);
            }

            return null;
        }
    }

    private sealed class RunQueue(EvaluatorPool run)
    {
        public EvaluatorPool Run => run;

        public Queue<SpreadBatch> Pieces { get; } = [];

        public int Serving { get; set; }
    }
}
