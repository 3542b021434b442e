using ClusterEma.Cluster.Coordination;
using ClusterEma.Storage;
using ClusterEma.Storage.Tables;

namespace ClusterEma.Cluster.Hosting;

/// <summary>Warns a standby whose store is not the coordinator's, which would otherwise show only when it takes over.</summary>
internal static class StoreWatch
{
    // A new coordinator gets the leadership only once the lease of the one before has run out, so this spans two leases.
    private const int MismatchesInARow = 6;
    private static readonly TimeSpan LookEvery = Lease.Length / 3;

    /// <summary>Looks until it is stopped. <paramref name="coordinator"/> gives the address, or null while there is none.</summary>
    public static async Task RunAsync(RunStore store, Func<string?> coordinator, Action<string> log, CancellationToken stop)
    {
        for (var (mismatches, before) = (0, (string?)null); ; await Task.Delay(LookEvery, stop).ConfigureAwait(false))
        {
            var now = coordinator();
            var differs = now is not null && now == before && await UsesOtherStoreAsync(store, now).ConfigureAwait(false);
            mismatches = differs ? mismatches + 1 : 0;
            before = now;
            if (mismatches == MismatchesInARow)
            {
                log($"Warning: the coordinator {now} does not use this node's store {store.Location}, or cannot reach it. Runs in "
                    + "another store do not go on when this node takes over. Give both the same --store, or this node none.");
            }
        }
    }

    private static async Task<bool> UsesOtherStoreAsync(RunStore store, string coordinator)
    {
        try
        {
            return await Blocking.Run(store.Leader).ConfigureAwait(false) != coordinator;
        }
        catch (StoreException)
        {
            // A store that is away tells nothing, and the coordinator reports it.
            return false;
        }
    }
}
