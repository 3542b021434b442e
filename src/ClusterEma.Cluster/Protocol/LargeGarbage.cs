using ClusterEma.Input;

namespace ClusterEma.Cluster.Protocol;

/// <summary>
/// Large points and states travel as copies, and the runtime lets those pile up to several times the memory in use. Collecting them
/// before the next copy is made lets that one take their place.
/// </summary>
internal static class LargeGarbage
{
    // From here on an array goes to the large-object heap.
    private const long LargeBytes = 85_000;
    private const long LeastWorthCollecting = 24_000_000;

    private static long _allocatedThen;
    private static long _liveThen;

    /// <summary>Call before making copies of about this size. It does nothing for small ones, or where it may not collect.</summary>
    public static void MakeRoom(long bytes)
    {
        if (bytes < LargeBytes || !AvailableMemory.MayCollect)
        {
            return;
        }

        // In proportion to the heap, so that a host with much data of its own is seldom held up.
        var allocated = GC.GetTotalAllocatedBytes();
        if (allocated - Volatile.Read(ref _allocatedThen) + bytes > Math.Max(LeastWorthCollecting, Volatile.Read(ref _liveThen) / 16))
        {
            Volatile.Write(ref _allocatedThen, allocated);
            GC.Collect();
            Volatile.Write(ref _liveThen, GC.GetTotalMemory(forceFullCollection: false));
        }
    }
}
