using ClusterEma.Cluster.Protocol;
using ClusterEma.Model;

namespace ClusterEma.Cluster.Islands;

/// <summary>Migrants that wait for their epoch. They may come before its order does, twice, or after it is over.</summary>
internal sealed class MigrantInbox
{
    private readonly Dictionary<int, Evaluated[]> _bySource = [];
    private long _epoch;

    public void Add(Migrants migrants)
    {
        if (migrants.Epoch > _epoch)
        {
            _epoch = migrants.Epoch;
            _bySource.Clear();
        }

        if (migrants.Epoch == _epoch)
        {
            _bySource.TryAdd(migrants.Source, migrants.Members);
        }
    }

    public IEnumerable<Neighbour> Missing(BeginEpoch order) =>
        order.Sources.Where(source => order.Epoch != _epoch || !_bySource.ContainsKey(source.Island));

    /// <summary>The epoch's immigrants in the order of their sources, or null while some are missing.</summary>
    public Evaluated[]? TryTake(BeginEpoch order)
    {
        if (order.Sources.Length > _bySource.Count || Missing(order).Any())
        {
            return null;
        }

        Evaluated[] immigrants = [.. order.Sources.SelectMany(source => _bySource[source.Island])];
        _bySource.Clear();
        _epoch = order.Epoch + 1;
        return immigrants;
    }
}
