namespace ClusterEma.Islands;

/// <summary>Keeps a history bounded: one entry per bucket, with buckets that widen in proportion to the count.</summary>
internal static class Thinning
{
    /// <summary>Whether two counts agree in their leading bits; there are 2^<paramref name="bits"/> buckets per doubling.</summary>
    public static bool SameBucket(long earlier, long later, int bits)
    {
        var shift = Math.Max(0, (int)long.Log2(later) - bits);
        return earlier >> shift == later >> shift;
    }
}
