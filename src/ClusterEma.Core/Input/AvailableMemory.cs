namespace ClusterEma.Input;

/// <summary>The memory that this process may use, and the refusal of a problem whose variables alone would not fit in it.</summary>
internal static class AvailableMemory
{
    // Both bounds, and for a problem of the catalogue its optimum.
    private const int BytesToDeclare = 24;

    // The search's own bounds, and the copies that are made on the way. Other variables than continuous ones also need decoding.
    private const int BytesToSearchContinuous = 48;
    private const int BytesToSearchOthers = 200;

    private const long LeastWorthChecking = 1_000_000;

    /// <summary>The runtime's limit for the heap, which heeds a container's and leaves room for the rest of the process.</summary>
    public static long Total => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Whether a garbage collection may be forced. It pauses the whole process, so that process must have asked for it.</summary>
    public static bool MayCollect { get; } = AppContext.TryGetSwitch("ClusterEma.CollectGarbage", out var isOn) && isOn;

    /// <summary>Call before allocating the bounds of so many variables.</summary>
    /// <param name="count">How many there are.</param>
    /// <param name="areContinuous">False where it is known that some are not.</param>
    /// <param name="option">The option that set their number.</param>
    /// <param name="ofObjective">The bytes that the objective takes for each.</param>
    public static void CheckVariables(int count, bool areContinuous, string? option = null, int ofObjective = 0) =>
        Check(count, BytesToDeclare + BytesToSearch(areContinuous) + ofObjective, option);

    /// <summary>Call before making a search space of variables that exist already.</summary>
    public static void CheckSearchSpace(int count, bool areContinuous) => Check(count, BytesToSearch(areContinuous), null);

    /// <summary>Whether this is a refusal that need not hold once the process has less to do.</summary>
    public static bool IsTemporary(Exception error) => error.GetBaseException() is InsufficientMemoryException;

    public static string Text(long bytes) =>
        bytes < 999_500_000 ? FormattableString.Invariant($"{bytes / 1e6:0} MB") : FormattableString.Invariant($"{bytes / 1e9:0.0} GB");

    private static int BytesToSearch(bool areContinuous) => areContinuous ? BytesToSearchContinuous : BytesToSearchOthers;

    private static void Check(int count, long bytesEach, string? option)
    {
        var bytes = count * bytesEach;
        if (bytes < LeastWorthChecking || bytes <= Total - GC.GetTotalMemory(forceFullCollection: false))
        {
            return;
        }

        var need = FormattableString.Invariant($"{count:N0} variables need about {Text(bytes)} of memory before any search");
        if (bytes > Total)
        {
            throw new InputException($"{need}, but there are {Text(Total)}. Use fewer variables.") { Option = option };
        }

        // Without a collection, what seems to be in use may be garbage, and is no reason to refuse.
        if (MayCollect && Total - GC.GetTotalMemory(forceFullCollection: true) is var free && bytes > free)
        {
            throw new InputException($"{need}, but only {Text(free)} of {Text(Total)} are free now.", new InsufficientMemoryException())
            {
                Option = option,
            };
        }
    }
}
