namespace ClusterEma.Cluster.Evaluation;

/// <summary>A node's threads for costly evaluations. They start when first needed, and serve batches in the order of arrival.</summary>
internal sealed class Workforce(int threads) : IDisposable
{
    private readonly Queue<SpreadBatch> _pieces = [];
    private int _started;
    private bool _disposed;

    public int Threads => threads;

    public void Submit(SpreadBatch batch)
    {
        lock (_pieces)
        {
            for (var i = 0; i < batch.Pieces; i++)
            {
                _pieces.Enqueue(batch);
            }

            for (; _started < Math.Min(threads, _pieces.Count); _started++)
            {
                new Thread(Work) { IsBackground = true, Name = "ema-evaluate" }.Start();
            }

            Monitor.PulseAll(_pieces);
        }
    }

    public void Dispose()
    {
        lock (_pieces)
        {
            _disposed = true;
            Monitor.PulseAll(_pieces);
        }
    }

    private void Work()
    {
        while (Next() is { } batch)
        {
            batch.WorkOnePiece();
        }
    }

    private SpreadBatch? Next()
    {
        lock (_pieces)
        {
            while (!_disposed && _pieces.Count == 0)
            {
                Monitor.Wait(_pieces);
            }

            return _disposed ? null : _pieces.Dequeue();
        }
    }
}
