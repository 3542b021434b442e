namespace ClusterEma.Islands;

/// <summary>Keeps the first exception of the islands in this process, in the order of their reports. No message may carry one.</summary>
internal sealed class ExceptionLog
{
    private readonly Lock _gate = new();
    private (long Epoch, int Island) _place = (long.MaxValue, 0);
    private volatile Exception? _first;

    public Exception? First => _first;

    public void Add(long epoch, int island, Exception error)
    {
        lock (_gate)
        {
            if ((epoch, island).CompareTo(_place) < 0)
            {
                (_place, _first) = ((epoch, island), error);
            }
        }
    }
}
