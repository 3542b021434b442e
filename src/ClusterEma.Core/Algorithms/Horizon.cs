namespace ClusterEma.Algorithms;

/// <summary>
/// The evaluations over which an algorithm runs its schedule. A run without a budget may not read the clock for this, so there the
/// schedule starts again each time it ends, twice as long.
/// </summary>
internal readonly record struct Horizon(long Evaluations, bool Repeats = false)
{
    public double Progress(long spent)
    {
        var length = Math.Max(1, Evaluations);
        while (Repeats && spent >= length)
        {
            spent -= length;
            length *= 2;
        }

        return Math.Min(1, (double)spent / length);
    }
}
