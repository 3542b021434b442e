namespace ClusterEma.Cluster.Evaluation;

/// <summary>
/// A node's threads for costly evaluations. They start when first needed. A free thread serves the run that has the fewest, and within
/// a run the oldest batch.
/// </summary>
internal sealed class Workforce(int threads) : IDisposable
{
    private readonly List<Line> _lines = [];
    private readonly HashSet<Action> _awaitingIdle = [];
    private int _started;
    private bool _disposed;

    public int Threads => threads;

    /// <summary>How many runs share this node, as its node actor last counted them.</summary>
    public int Runs { get; set; }

    public int IdleThreads
    {
        get
        {
            lock (_lines)
            {
                return threads - _lines.Sum(line => line.Serving);
            }
        }
    }

    /// <summary>Submits the batch if a thread has nothing to do. Otherwise <paramref name="whenIdle"/> is called once one has.</summary>
    public bool TryStart(SpreadBatch batch, Action whenIdle)
    {
        lock (_lines)
        {
            if (_lines.Sum(line => line.Pieces.Count + line.Serving) >= threads)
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
        lock (_lines)
        {
            if (_lines.Find(line => line.Run == batch.Evaluators) is not { } own)
            {
                _lines.Add(own = new Line(batch.Evaluators));
            }

            for (var i = 0; i < pieces; i++)
            {
                own.Pieces.Enqueue(batch);
            }

            for (var wanted = Math.Min(threads, _lines.Sum(line => line.Pieces.Count + line.Serving)); _started < wanted; _started++)
            {
                new Thread(Work) { IsBackground = true, Name = "ema-evaluate" }.Start();
            }

            Monitor.PulseAll(_lines);
        }
    }

    public void Dispose()
    {
        lock (_lines)
        {
            _disposed = true;
            Monitor.PulseAll(_lines);
        }
    }

    private void Work()
    {
        Line? served = null;
        while (TryWorkOnePiece(ref served))
        {
        }
    }

    // A method of its own, so that an idle thread holds on to no population.
    private bool TryWorkOnePiece(ref Line? served)
    {
        var batch = Next(ref served);
        batch?.WorkOnePiece();
        return batch is not null;
    }

    private SpreadBatch? Next(ref Line? served)
    {
        lock (_lines)
        {
            if (served is not null)
            {
                // To the back, so that runs with equally many threads take turns.
                _lines.Remove(served);
                if (--served.Serving + served.Pieces.Count > 0)
                {
                    _lines.Add(served);
                }

                served = null;
            }

            while (!_disposed)
            {
                if (_lines.Where(line => line.Pieces.Count > 0).MinBy(line => line.Serving) is { } next)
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
                Monitor.Wait(_lines);
            }

            return null;
        }
    }

    private sealed class Line(EvaluatorPool run)
    {
        public EvaluatorPool Run => run;

        public Queue<SpreadBatch> Pieces { get; } = [];

        public int Serving { get; set; }
    }
}
